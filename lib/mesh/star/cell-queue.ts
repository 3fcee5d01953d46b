/** A binary heap of the cells of one lower link, least first. A cell's key is three ranks, compared in turn. */
export class CellQueue {
  size = 0;
  private readonly cells: Int32Array;

  constructor(private readonly keys: Int32Array) {
    this.cells = new Int32Array(keys.length / 3);
  }

  push(cell: number): void {
    const { cells } = this;
    let place = this.size++;
    for (; place > 0 && this.precedes(cell, cells[(place - 1) >> 1]); place = (place - 1) >> 1) {
      cells[place] = cells[(place - 1) >> 1];
    }
    cells[place] = cell;
  }

  pop(): number {
    const { cells } = this;
    const least = cells[0];
    const size = --this.size;
    const last = cells[size];
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && this.precedes(cells[child + 1], cells[child])) child++;
      if (!this.precedes(cells[child], last)) break;
      cells[place] = cells[child];
      place = child;
    }
    cells[place] = last;
    return least;
  }

  private precedes(a: number, b: number): boolean {
    const { keys } = this;
    return (keys[3 * a] - keys[3 * b] || keys[3 * a + 1] - keys[3 * b + 1] || keys[3 * a + 2] - keys[3 * b + 2]) < 0;
  }
}
