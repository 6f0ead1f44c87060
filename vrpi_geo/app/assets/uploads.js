// Files that are dropped on the page or chosen in a dialog, on their way into the scenario's folder.

import { ask } from "./server.js";

/** @typedef {Map<string, File>} Files By their paths within what was dropped. */

/**
 * @param {FileList | null} list
 * @returns {Files}
 */
export function chosenFiles(list) {
  return visible([...(list ?? [])].map((file) => [file.webkitRelativePath || file.name, file]));
}

/**
 * The files that were dropped, with all that dropped folders hold.
 * @param {DataTransfer} dropped
 */
export async function droppedFiles(dropped) {
  const entries = [...dropped.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.length ? visible((await Promise.all(entries.map(within))).flat()) : chosenFiles(dropped.files);
}

/**
 * Copy the files into the folder. It resolves to their paths there, and throws a Refusal.
 * @param {Files} files
 * @param {(words: string) => void} tell
 * @returns {Promise<string[]>}
 */
export async function upload(files, tell) {
  const sizes = Object.fromEntries([...files].map(([name, file]) => [name, file.size]));
  const places = await ask("uploads", { sizes });
  for (const [name, file] of files) {
    tell(`Copying ${file.name} into the folder`);
    await ask(`upload?to=${encodeURIComponent(places[name])}`, file);
  }
  return Object.values(places);
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<[string, File][]>}
 */
async function within(entry) {
  if (entry.isFile) {
    const file = await new Promise((give, fail) => /** @type {FileSystemFileEntry} */ (entry).file(give, fail));
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((give, fail) => reader.readEntries(give, fail));
    if (!batch.length) return found;
    for (const part of batch) found.push(...(await within(part)));
  }
}

/** @param {[string, File][]} files */
function visible(files) {
  return new Map(files.filter(([name]) => !/(^|\/)\./.test(name)));
}
