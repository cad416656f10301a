// Development servers keep a connection open to tell the page of saved files. No recording waits for those.

const ADDRESSES =
  /\/_next\/(webpack-)?hmr|\/__webpack_hmr|\/sockjs-node|\/ng-cli-ws|\/livereload|\/browser-sync\/|\/rsbuild-hmr|\/_bun\/hmr|^\/esbuild$/;
/** The first message of webpack-dev-server, whose address is just `/ws`. */
const GREETING = /^\{"type":\s*"(hot|liveReload)"\}$/;
const SAVED_FILE = /"(type|action|command)":\s*"(update|full-reload|reload|reloadPage|invalid)"/;

export function isHotReload({ pathname }: URL, protocols = ''): boolean {
  return ADDRESSES.test(pathname) || /\bvite-(hmr|ping)\b/.test(protocols);
}

export function greetsAsHotReload(message: Buffer): boolean {
  return message.length < 100 && GREETING.test(message.toString());
}

export function reportsSavedFile(message: Buffer): boolean {
  return SAVED_FILE.test(message.toString());
}
