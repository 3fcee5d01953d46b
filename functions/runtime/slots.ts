/** A scratch key that knows the type of its value. Declared once, it serves the stage that saves and those that load. */
export type Slot<Value> = string & {
  /** Never set. It carries the type. */
  readonly holds: (value: Value) => Value;
};

export function slot<Value>(key: string): Slot<Value> {
  return key as Slot<Value>;
}
