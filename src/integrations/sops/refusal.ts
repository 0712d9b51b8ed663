/** Why a file cannot be decrypted. It gets its file and key where those are known, and never holds a key or a value. */
export class Refusal extends Error {}
