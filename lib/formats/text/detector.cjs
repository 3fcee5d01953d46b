// `require` loads the detector's 1 MB of models at the first call, without making its callers asynchronous.
exports.loadDetector = () => require("jschardet");
