export interface ServerEvent {
  type: string;
  data: string;
  lastEventId: string;
}

/** Reads `text/event-stream`, as the HTML standard defines it. */
export class EventStreamParser {
  /** How long the server wants the page to wait before it connects again. */
  retryMs: number | undefined;
  lastEventId = '';
  private id = '';
  private type = '';
  private data: string[] = [];
  private unfinished = '';
  private endedInReturn = false;

  /** Drops an event that an earlier connection left unfinished. */
  restart(): void {
    [this.id, this.type, this.data, this.unfinished, this.endedInReturn] = [
      this.lastEventId,
      '',
      [],
      '',
      false,
    ];
  }

  /** The events that this text completes. */
  read(text: string): ServerEvent[] {
    if (text === '') return [];
    // A CRLF may be split between two pieces.
    const lines = (this.endedInReturn ? text.replace(/^\n/, '') : text).split(/\r\n|\r|\n/);
    this.endedInReturn = text.endsWith('\r');
    lines[0] = this.unfinished + lines[0];
    this.unfinished = lines.pop()!;
    return lines.flatMap((line) => (line === '' ? this.finishEvent() : (this.readField(line), [])));
  }

  private readField(line: string): void {
    const [, name, value = ''] = /^([^:]*)(?:: ?(.*))?$/s.exec(line)!;
    if (name === 'event') this.type = value;
    else if (name === 'data') this.data.push(value);
    else if (name === 'id' && !value.includes('\0')) this.id = value;
    else if (name === 'retry' && /^\d+$/.test(value)) this.retryMs = Number(value);
  }

  private finishEvent(): ServerEvent[] {
    const { type, data, id } = this;
    [this.lastEventId, this.type, this.data] = [id, '', []];
    return data.length === 0 ? [] : [{ type: type || 'message', data: data.join('\n'), lastEventId: id }];
  }
}
