// Requests to the app's own server.

export const SILENT =
  "The app is not running, so nothing can be saved. Start it again, and open the address that it prints.";

/** The server's reason for not doing something, with the field and the row that it is about. */
export class Refusal extends Error {
  /** @param {{ message: string, field?: string | null, row?: number | null, status?: number }} reason */
  constructor({ message, field = null, row = null, status = 0 }) {
    super(message);
    this.field = field;
    this.row = row;
    this.status = status;
  }
}

/**
 * Ask the server. With a `body` it is told to do something. Throws a Refusal.
 * @param {string} path
 * @param {object} [body] A file is sent as it is, and anything else as JSON.
 */
export async function ask(path, body) {
  const sent = body instanceof File ? { method: "PUT", body } : body && { method: "POST", body: JSON.stringify(body) };
  try {
    const answer = await fetch(`/api/${path}`, sent);
    const isJson = answer.headers.get("content-type") === "application/json";
    const content = isJson ? await answer.json() : { message: await answer.text() };
    if (answer.ok) return content;
    throw new Refusal({ ...content, status: answer.status });
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal({ message: SILENT });
  }
}

/**
 * What was caught, if it is a Refusal. Anything else is a fault in the page, and is thrown again.
 * @param {unknown} error
 */
export function refusalIn(error) {
  if (error instanceof Refusal) return error;
  throw error;
}
