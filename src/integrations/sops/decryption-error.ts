/**
 * Why a file cannot be decrypted. `decryptDocuments` adds the file and the config path. The message never holds a
 * secret key or a value.
 */
export class DecryptionError extends Error {}
