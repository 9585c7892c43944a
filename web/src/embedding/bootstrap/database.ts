/** An app's IndexedDB database. Its version and its layout are the app's: neither is ever changed. */
import type { Schema } from "../../api/types.ts";

function settled<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error("IndexedDB refused"));
  });
}

/** Works in those of `stores` that the database has. One that is new is made with all of them. */
async function transact<T>(
  name: string,
  stores: readonly string[],
  work: (store: (name: string) => IDBObjectStore | undefined) => T | Promise<T>,
): Promise<T> {
  const opening = indexedDB.open(name);
  opening.onupgradeneeded = () => {
    for (const store of new Set(stores)) opening.result.createObjectStore(store);
  };
  const database = await settled(opening);
  try {
    const present = stores.filter((store) => database.objectStoreNames.contains(store));
    if (present.length === 0) return await work(() => undefined);
    const transaction = database.transaction(present, "readwrite");
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error ?? new Error("IndexedDB gave up"));
    });
    const find = (store: string) =>
      present.includes(store) ? transaction.objectStore(store) : undefined;
    return (await Promise.all([work(find), committed]))[0];
  } finally {
    // An open connection would hold up the app's own upgrade.
    database.close();
  }
}

export async function write({ database, entries }: Schema<"BrowserDatabase">): Promise<void> {
  if (entries.length === 0) return;
  const stores = entries.map((entry) => entry.store);
  await transact(database, stores, (find) => {
    for (const { store, key, value } of entries) find(store)?.put(value, key);
  });
}

type Session = Schema<"BrowserSession">;

/** Does nothing if there is no such database, which only `write` makes. */
async function inSession<T>(session: Session, work: (store: IDBObjectStore) => T | Promise<T>) {
  const databases = await indexedDB.databases();
  if (!databases.some(({ name }) => name === session.database)) return undefined;
  return transact(session.database, [session.store], (find) => {
    const store = find(session.store);
    return store && work(store);
  });
}

export async function hasSession(session: Session): Promise<boolean> {
  return Boolean(await inSession(session, (store) => settled<unknown>(store.get(session.key))));
}

export async function forgetSession(session: Session): Promise<void> {
  await inSession(session, (store) => {
    for (const key of [session.key, ...session.forget]) store.delete(key);
  });
}
