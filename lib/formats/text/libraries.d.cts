export function loadDecoders(): typeof import("@exodus/bytes/encoding.js");
export function loadDetector(): typeof import("jschardet");
export function loadCodePages(): typeof import("iconv-lite");
