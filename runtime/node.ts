// The entry point `confold/node`: the parts of the runtime that need Node's files or process.

// Sources
export { directory, type DirectoryOptions } from "./sources/directory.js";
export { dotenv, type DotenvOptions } from "./sources/dotenv.js";
export { files } from "./sources/files/files.js";
export type { FilesOptions } from "./sources/files/options.js";
export { flags, type FlagsOptions, type FlagsSource } from "./sources/flags/flags.js";
export { secretFiles } from "./sources/secret-files.js";
export { text, type TextOptions } from "./sources/text.js";
export { userConfigDir } from "./sources/user-config-dir.js";

// Reading and changing one file
export type { Format } from "./formats/parse.js";
export type { SavedValue } from "./save/edit-file.js";
export { saveValue, type SaveValueOptions } from "./save/save-value.js";
export { readConfigFile, readConfigFileAsync } from "./sources/read-config-file.js";
export type { ReadConfigFileOptions } from "./sources/read-config-file.js";

// Live reload and history
export { openHistory, type History, type HistoryOptions, type Version } from "./history/history.js";
export { readSnapshot, saveSnapshot } from "./history/snapshot.js";
export type { Snapshot, SnapshotOptions } from "./history/snapshot.js";
export { watch, type LiveConfig, type WatchOptions } from "./reload/watch.js";
