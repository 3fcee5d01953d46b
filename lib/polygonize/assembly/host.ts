/** What the kernel leaves to its caller. `../kernel.ts` describes them. */
export declare function turn(ax: f64, ay: f64, bx: f64, by: f64, cx: f64, cy: f64): f64;
export declare function pair(i: i32, j: i32, isClose: bool): void;
export declare function tangle(members: usize, count: i32): void;
