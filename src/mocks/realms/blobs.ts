import type { Clock } from '../clock/clock.js';
import { patchMethod } from '../patch.js';

/** Remembers the object behind each blob URL, because pages often revoke a URL as soon as they have used it. */
export class Blobs {
  private readonly objects = new Map<string, Blob | MediaSource>();
  private readonly revoked: string[] = [];

  constructor(clock: Clock) {
    patchMethod(URL, 'createObjectURL', (_class, original, object) => {
      const url = original(object);
      this.objects.set(url, object);
      return url;
    });
    patchMethod(URL, 'revokeObjectURL', (_class, original, url) => {
      original(url);
      this.revoked.push(url);
    });
    let revokedEarlier: string[] = [];
    clock.add({
      animate: () => {
        for (const url of revokedEarlier) this.objects.delete(url);
        revokedEarlier = this.revoked.splice(0);
      },
    });
  }

  get(url: string): Blob | MediaSource | undefined {
    return this.objects.get(url.replace(/#.*/s, ''));
  }

  /** The content of a `blob:` or `data:` URL. This avoids `fetch`, which a security policy could forbid. */
  contentOf(url: string): Blob | undefined {
    const [, type = '', data] = /^data:([^,]*),([^#]*)/is.exec(url) ?? [];
    if (data === undefined) return [this.get(url)].find((object) => object instanceof Blob);
    try {
      const utf8 = Array.from(new TextEncoder().encode(data), (byte) => String.fromCharCode(byte)).join('');
      const text = utf8.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
        String.fromCharCode(parseInt(hex, 16)),
      );
      const binary = /;\s*base64\s*$/i.test(type) ? atob(text) : text;
      return new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))], {
        type: type.replace(/;.*/s, ''),
      });
    } catch {
      return undefined;
    }
  }
}
