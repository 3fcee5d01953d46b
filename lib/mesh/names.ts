/** A type's position here is its code in ParaView files. */
export const CRITICAL_TYPES = ["minimum", "saddle1", "saddle2", "maximum", "multiSaddle"] as const;
export type CriticalType = (typeof CRITICAL_TYPES)[number];

export const EXTREMUM_KINDS = ["minimum", "maximum"] as const;
export type ExtremumKind = (typeof EXTREMUM_KINDS)[number];
