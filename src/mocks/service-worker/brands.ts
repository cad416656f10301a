import { globalNamed, nativeAccessor, patchAccessor, patchMethod } from '../patch.js';

/** Chrome's headless shell shows its "HeadlessChrome" brand to service workers, whatever the page's override says. */
export function hideHeadlessBrand(): void {
  const prototype = globalNamed('NavigatorUAData.prototype');
  if (!prototype) return;
  const clean = <Value>(value: Value): Value =>
    JSON.parse(JSON.stringify(value), (_key, each: unknown) =>
      Array.isArray(each) ? each.filter(({ brand }: { brand?: string }) => brand !== 'HeadlessChrome') : each,
    ) as Value;
  const brands = nativeAccessor(prototype, 'brands');
  patchAccessor(prototype, 'brands', { get: (data) => clean(brands.get(data)) });
  patchMethod(prototype, 'toJSON', (_data, original) => clean(original()));
  patchMethod(prototype, 'getHighEntropyValues', (_data, original, ...args) =>
    (original(...args) as Promise<unknown>).then(clean),
  );
}
