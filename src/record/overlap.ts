/** Asks for the next item before handing one over, so that the browser and ffmpeg work at the same time. */
export async function* overlapped<Item>(items: AsyncIterator<Item>): AsyncGenerator<Item> {
  for (let result = await items.next(); !result.done;) {
    const next = items.next();
    // The caller may stop, or fail, before it asks again.
    next.catch(() => {});
    // Lets the request go out first.
    await new Promise(setImmediate);
    yield result.value;
    result = await next;
  }
}
