// Most text is UTF-8, and needs none of these. `require` loads one at its first use, and keeps the caller synchronous.
exports.loadDecoders = () => require("@exodus/bytes/encoding.js");
exports.loadDetector = () => require("jschardet");
exports.loadCodePages = () => require("iconv-lite");
