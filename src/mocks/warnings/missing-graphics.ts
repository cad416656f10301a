import type { Clock } from '../clock/clock.js';
import { isVisible } from '../inspection/locate.js';
import type { Tree } from '../document/tree.js';
import { globalNamed, patchMethod } from '../patch.js';
import { isUnshown } from '../rendering/canvases.js';

type Api = 'WebGL' | 'WebGPU';
type Canvas = HTMLCanvasElement | OffscreenCanvas;

const FIXES: Record<Api, string> = {
  WebGL: 'Use --browser chrome, or on Linux run "pagereel doctor --install" to get Xvfb.',
  WebGPU: 'Have the page draw with WebGL, if it can.',
};
/** Chrome shows WebGPU only when compositing on a GPU, which would give different pixels on every machine. */
const WEBGPU_UNSEEN = `The page draws with WebGPU, whose picture may be missing from the frames. ${FIXES.WebGPU}`;

/** Warns of WebGL or WebGPU that the browser cannot give, unless the page only tested for it or has a fallback. */
export function warnOfMissingGraphics(clock: Clock, tree: Tree | undefined): void {
  const refused = new Set<Api>();
  const refusedCanvases = new Map<Canvas, { api: Api; isRealUse: boolean }>();
  const inUse = new WeakSet<object>();
  const warn = (api: Api): void => {
    refused.delete(api);
    clock.warn(
      'missing-graphics',
      `The page asked for ${api}, which this browser cannot give here. ${FIXES[api]}`,
    );
  };

  for (const path of ['HTMLCanvasElement.prototype', 'OffscreenCanvas.prototype']) {
    patchMethod(globalNamed(path), 'getContext', (owner, original, ...args) => {
      const canvas = owner as unknown as Canvas;
      const [context, kind] = [original(...args), String(args[0])];
      const api = kind.includes('webgl') ? 'WebGL' : kind === 'webgpu' ? 'WebGPU' : undefined;
      if (context) {
        if (api === 'WebGPU' && !isUnshown(canvas)) clock.warn('missing-graphics', WEBGPU_UNSEEN);
        inUse.add(canvas);
        refusedCanvases.delete(canvas);
      } else if (api && !inUse.has(canvas)) {
        refused.add(api);
        // A library that fails may never attach its canvas. Its options tell it from a feature test, which passes none.
        const isRealUse = ['alpha', 'antialias', 'depth'].some((option) => option in Object(args[1]));
        refusedCanvases.set(canvas, { api, isRealUse });
      }
      return context;
    });
  }
  patchMethod(
    globalNamed('HTMLCanvasElement.prototype'),
    'transferControlToOffscreen',
    (canvas, original) => {
      inUse.add(canvas);
      return original();
    },
  );
  patchMethod(globalNamed('GPU.prototype'), 'requestAdapter', (_gpu, original, ...args) =>
    (original(...args) as Promise<unknown>).then((adapter) => (adapter ?? refused.add('WebGPU'), adapter)),
  );
  if (tree && !('gpu' in navigator)) onLookingForGpu(() => refused.add('WebGPU'));

  const canvases = tree?.cachedQuery<HTMLCanvasElement>('canvas');
  let readAt = -1;
  clock.add({
    layout(shown) {
      if (!shown || refused.size === 0) return;
      for (const [canvas, { api, isRealUse }] of refusedCanvases)
        if (isRealUse || ('isConnected' in canvas ? isVisible(canvas) : !isUnshown(canvas))) warn(api);
      if (!tree || readAt === tree.version) return;
      readAt = tree.version;
      const hasEmptyCanvas = canvases!().some((canvas) => !inUse.has(canvas) && isVisible(canvas));
      for (const api of refused) if (hasEmptyCanvas || complainsOf(api)) warn(api);
    },
  });
}

/** True if the page's text says that the API is missing. */
function complainsOf(api: Api): boolean {
  const complaint = "not |n't |unavailable|unsupported|requires|needs|no ";
  const pattern = new RegExp(`${api}.{0,30}\\b(${complaint})|(${complaint}).{0,30}${api}`, 'i');
  return pattern.test(document.body?.innerText ?? '');
}

/** Calls `listener` when the page checks for `navigator.gpu`, without adding that property. */
function onLookingForGpu(listener: () => void): void {
  const { prototype } = Navigator;
  const trap = new Proxy(Object.create(Object.getPrototypeOf(prototype) as object) as object, {
    has: (target, key) => (key === 'gpu' && listener(), Reflect.has(target, key)),
    get: (target, key, receiver) => (
      key === 'gpu' && listener(),
      Reflect.get(target, key, receiver) as unknown
    ),
  });
  Object.setPrototypeOf(prototype, trap);
}
