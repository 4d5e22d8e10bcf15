// The shapes of ../../openapi.yaml, for the type checker. Browsers never load this file.

/** @typedef {{login_required: boolean, logged_in: boolean}} Session */

/**
 * @typedef {object} Gateway
 * @property {string} version
 * @property {number} started
 * @property {boolean} homeassistant
 * @property {{server: string, connected: boolean, error: string | null}} broker
 * @property {string | null} cannot_add
 * @property {string[]} dialects
 */

/** @typedef {Record<string, unknown>} State */

/**
 * @typedef {object} Display
 * @property {string} key
 * @property {string} name
 * @property {string | null} area
 * @property {string} link
 * @property {number} id
 * @property {string | null} dialect
 * @property {string | null} [maker]
 * @property {string | null} [model]
 * @property {boolean} editable
 * @property {boolean} online
 * @property {{kind: string, message: string} | null} problem
 * @property {string} revision
 * @property {State} state
 */

/**
 * @typedef {object} Group
 * @property {string} key
 * @property {string} name
 * @property {string | null} area
 * @property {string[]} members
 * @property {{columns: number, rows: number} | null} layout
 * @property {boolean} online
 * @property {string} revision
 * @property {State} state
 */

/** @typedef {"displays" | "groups"} Collection */

/**
 * @typedef {object} Property
 * @property {string} type
 * @property {"read" | "write" | "read_write"} access
 * @property {string} label
 * @property {"control" | "config" | "diagnostic"} category
 * @property {number} [min]
 * @property {number} [max]
 * @property {number} [step]
 * @property {string} [unit]
 * @property {string[]} [options]
 * @property {boolean} [rare]
 * @property {boolean} [ordered]
 * @property {boolean} [clearable]
 */

/**
 * @typedef {object} Settings
 * @property {string} link
 * @property {string} [key]
 * @property {string | null} [name]
 * @property {string | null} [area]
 * @property {number | null} [id]
 * @property {number | null} [baud]
 * @property {string | null} [dialect]
 * @property {string | null} [timeout]
 * @property {string | null} [start_timeout]
 * @property {string | null} [mac]
 * @property {string[] | Record<string, string> | null} [sources]
 */

/** @typedef {{properties: Record<string, Property>, settings?: Settings | null}} Detail */

/**
 * @typedef {object} Result
 * @property {string | null} property
 * @property {"ok" | "error" | "superseded"} status
 * @property {unknown} [value]
 * @property {string} [error]
 * @property {string} [message]
 */

/** @typedef {{end: number, interval_s: number, temperature: (number | null)[], reply_ms: (number | null)[]}} History */

/**
 * @typedef {object} Frame
 * @property {number} number
 * @property {number} time
 * @property {"sent" | "received" | "none"} direction
 * @property {string} bytes
 * @property {string} meaning
 */

/** @typedef {{serial: {path: string, description: string, in_use: boolean}[], networks: string[]}} Ports */

/** @typedef {{target: string, port?: number, ids?: string, baud?: number}} ScanRequest */

/**
 * @typedef {object} FoundDisplay
 * @property {string} link
 * @property {number} id
 * @property {number | null} baud
 * @property {string | null} dialect
 * @property {string | null} model
 * @property {"ON" | "OFF"} power
 * @property {string | null} key
 */

/**
 * @typedef {object} Scan
 * @property {"idle" | "running" | "done" | "stopped"} status
 * @property {string | null} target
 * @property {number} done
 * @property {number} total
 * @property {string | null} trying
 * @property {FoundDisplay[]} found
 * @property {string[]} notes
 */

export {};
