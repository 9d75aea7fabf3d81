import { brief } from "../../core/index.ts";
import { badLine, type Place } from "./records.ts";
import { DATE_ORDERS, type DateOrder, type Readings } from "./times.ts";

const WORDS = { dmy: "the day first", mdy: "the month first", ymd: "the year first" } as const;

interface Cell extends Place {
  value: string;
}

/** Works out the order in which one file writes its dates. Any row may settle it, the last one too. */
export class FileDateOrder {
  #possible: readonly DateOrder[];
  /** What narrowed the orders last. */
  #because: string;
  /** The first cell on which two orders disagree, for each pair of them. */
  readonly #doubts = new Map<string, Cell>();
  /** The first cell that each order puts in the future. That settles nothing, or the result would depend on the day. */
  readonly #futures = new Map<DateOrder, Cell>();

  constructor(given: DateOrder | undefined) {
    this.#possible = given ? [given] : DATE_ORDERS;
    this.#because = `the date order ${given}`;
  }

  /** Gives the cell's time, or the readings that are left if the file has not yet chosen among them. */
  read(cell: Cell, all: Readings, isFuture: (time: Date) => boolean): Date | Readings {
    const left: Readings = new Map([...all].filter(([order]) => this.#possible.includes(order)));
    const [first] = left.values();
    if (!first) throw fault(cell, `has ${wordsFor([...all.keys()])}, which does not fit ${this.#because}`);
    if (left.size < this.#possible.length) {
      this.#possible = [...left.keys()];
      this.#because = `${JSON.stringify(brief(cell.value))} on line ${cell.line}`;
    }
    if ([...left.values()].every((time) => time.getTime() === first.getTime())) return first;

    for (const [order, time] of left) {
      if (isFuture(time) && !this.#futures.has(order)) this.#futures.set(order, cell);
      for (const [other, otherTime] of left)
        if (time.getTime() !== otherTime.getTime() && !this.#doubts.has(order + other))
          this.#doubts.set(order + other, cell);
    }
    return left;
  }

  /** Once every row is read: the order for the cells that were left open. */
  settle(): DateOrder {
    const [order = "dmy", ...others] = this.#possible;
    const doubt = others.map((other) => this.#doubts.get(order + other)).find(Boolean);
    if (doubt) {
      const choices = this.#possible.join(" or ");
      throw fault(
        doubt,
        `is ambiguous: it may have ${wordsFor(this.#possible)}, and no row of the file settles which. Set ?dateOrder=, or --date-order on the command line, to ${choices}`,
      );
    }
    const future = this.#futures.get(order);
    if (future) throw fault(future, `is in the future, with ${WORDS[order]} as in the rest of the file`);
    return order;
  }
}

function wordsFor(orders: readonly DateOrder[]): string {
  return orders.map((order) => WORDS[order]).join(" or ");
}

function fault(cell: Cell, text: string): Error {
  return badLine(cell, `occurredAt: ${JSON.stringify(brief(cell.value))} ${text}`);
}
