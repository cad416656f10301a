// A stand-in for a built Storybook.

/** Its index.json. A story may be given as its id, or as its entry. */
export function storyIndex(...stories) {
  const entries = stories.map((story) => ({
    type: 'story',
    tags: ['test'],
    ...(story.id ? story : { id: story }),
  }));
  return JSON.stringify({ v: 5, entries: Object.fromEntries(entries.map((entry) => [entry.id, entry])) });
}

/** Its iframe.html, which tells of a story on a channel as Storybook does. */
export const storyPage = (
  easing,
) => `<!doctype html><style>@keyframes rise { from { translate: 0 30px } }</style><p id="root"></p><script>
  const listeners = [];
  window.__STORYBOOK_ADDONS_CHANNEL__ = { on: (...listener) => listeners.push(listener) };
  const emit = (name, detail) => listeners.forEach(([event, call]) => event === name && call(detail));
  new WebSocket('ws://' + location.host + '/storybook-server-channel');
  const stories = {
    'toast--enters': () => (root.innerHTML = '<span role="status" style="display: block; animation: rise .6s ${easing}">Saved</span>'),
    'form--plays': () => new Promise((done) => setTimeout(done, 1500)).then(() => (root.textContent = 'Sent')),
    'form--throws': () => Promise.reject({ message: 'No \\x1b[31mbutton' }),
  };
  Promise.resolve(stories[new URLSearchParams(location.search).get('id')]?.()).then(
    () => emit('storyRendered'), (error) => emit('playFunctionThrewException', error));
</script>`;
