import { globalNamed, nativeAccessor, patchAccessor, patchMethod, type Methods } from '../patch.js';
import { entriesOf, type Members } from './table.js';

type Call = (...args: unknown[]) => unknown;

/** Patches each method or getter of a group in the census table, if this browser has it. */
export function patchMembers(
  members: Members,
  replacement: (name: string, call: Call, args: unknown[], self: object) => unknown,
): void {
  for (const [kind, member] of entriesOf(members)) {
    const owner = ownerOf(kind, member);
    if (!owner) continue;
    const name = kind === 'self' ? member : `${kind}.${member}`;
    if (Object.getOwnPropertyDescriptor(owner, member)?.get) {
      const native = nativeAccessor(owner, member);
      patchAccessor(owner, member, {
        get: (self) => replacement(name, () => native.get(self), [], self) as Call,
      });
    } else patchMethod(owner, member, (self, original, ...args) => replacement(name, original, args, self));
  }
}

/** The prototype, or for a static member the class itself. */
function ownerOf(kind: string, member: string): Methods | undefined {
  const named = globalNamed(kind);
  return named && [named.prototype as Methods | undefined, named].find((owner) => owner && member in owner);
}
