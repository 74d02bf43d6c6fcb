import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/**
 * The full path of a program, given its name or a path. Throws an error that names the Debian
 * package if it is missing: a suite that cannot run must fail, not skip.
 */
export function findProgram(name, debianPackage) {
  // Debian keeps nginx and others in sbin, which only root has on PATH.
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  const candidates = name.includes('/') ? [resolve(name)] : folders.map((at) => resolve(at, name));
  const found = candidates.find(isExecutable);
  if (!found) throw missingPackage(name, debianPackage);
  return found;
}

/** The error for something that a Debian package would provide. */
export function missingPackage(what, debianPackage) {
  return new Error(`${what} was not found. Install it with: apt-get install ${debianPackage}`);
}

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
