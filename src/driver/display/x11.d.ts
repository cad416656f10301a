// The x11 package has no types. These are the parts that `Screen` uses.
declare module 'x11' {
  import type { Duplex } from 'node:stream';

  type Done<Result> = (error: Error | null | undefined, result: Result) => void;

  export type XEvent =
    | { name: 'DamageNotify'; area: { y: number; h: number } }
    | { name: 'MapNotify' | 'UnmapNotify'; wid: number };

  export interface Extensions {
    damage: {
      Create(id: number, drawable: number, level: number): void;
      ReportLevel: { RawRectangles: number };
    };
    randr: {
      GetScreenResources(
        root: number,
        done: Done<{ crtcs: number[]; outputs: number[]; config_timestamp: number }>,
      ): void;
      CreateMode(root: number, mode: Record<string, number | string>, done: Done<number>): void;
      AddOutputMode(output: number, mode: number): void;
      SetCrtcConfig(
        ...args: [
          crtc: number,
          time: number,
          configTime: number,
          x: number,
          y: number,
          mode: number,
          rotation: number,
          outputs: number[],
          done: Done<unknown>,
        ]
      ): void;
    };
  }

  export interface Client {
    on(name: 'event', listener: (event: XEvent) => void): void;
    on(name: 'error', listener: (error: Error) => void): void;
    require<Name extends keyof Extensions>(name: Name, done: Done<Extensions[Name]>): void;
    AllocID(): number;
    ChangeWindowAttributes(window: number, values: { eventMask: number }): void;
    GetInputFocus(done: Done<unknown>): void;
    WarpPointer(...args: [from: 0, to: number, 0, 0, 0, 0, x: number, y: number]): void;
  }

  const x11: {
    eventMask: { SubstructureNotify: number };
    createClient(
      options: {
        display: string;
        stream: Duplex;
        auth: { name: string; data: string };
        disableBigRequests: boolean;
      },
      done: Done<{ screen: Array<{ root: number }> }>,
    ): Client;
  };
  export default x11;
}
