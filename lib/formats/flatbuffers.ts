/**
 * FlatBuffers, read through a `DataView`, which refuses an offset that points outside the message.
 * The `flatbuffers` package takes such an offset for an absent field.
 */

export function textIn(view: DataView, start: number, length: number): string {
  if (start + length > view.byteLength) throw new RangeError("out of range");
  return Buffer.from(view.buffer, view.byteOffset + start, length).toString();
}

export class Table {
  private readonly layout: number;

  constructor(
    readonly view: DataView,
    private readonly start: number,
  ) {
    this.layout = start - view.getInt32(start, true);
  }

  static root(view: DataView): Table {
    return new Table(view, view.getUint32(0, true));
  }

  scalar<T>(field: number, read: (offset: number) => T): T | undefined {
    const slot = 4 + 2 * field;
    const offset = slot < this.view.getUint16(this.layout, true) ? this.view.getUint16(this.layout + slot, true) : 0;
    return offset === 0 ? undefined : read(this.start + offset);
  }

  byte(field: number): number {
    return this.scalar(field, (offset) => this.view.getUint8(offset)) ?? 0;
  }

  table(field: number): Table | undefined {
    return this.scalar(field, (offset) => new Table(this.view, this.follow(offset)));
  }

  vector(field: number, itemBytes: number): { start: number; count: number } {
    const offset = this.scalar(field, (pointer) => this.follow(pointer));
    if (offset === undefined) return { start: 0, count: 0 };
    const count = this.view.getUint32(offset, true);
    if (offset + 4 + count * itemBytes > this.view.byteLength) throw new RangeError("out of range");
    return { start: offset + 4, count };
  }

  tables(field: number): Table[] {
    const { start, count } = this.vector(field, 4);
    return Array.from({ length: count }, (_, i) => new Table(this.view, this.follow(start + 4 * i)));
  }

  text(field: number): string | undefined {
    const { start, count } = this.vector(field, 1);
    return count > 0 ? textIn(this.view, start, count) : undefined;
  }

  private follow(pointer: number): number {
    return pointer + this.view.getUint32(pointer, true);
  }
}
