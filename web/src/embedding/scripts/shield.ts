/**
 * A service worker that does nothing, for the scope `/.bloud/` of an app's own origin. The longest
 * scope wins, so it keeps the app's own worker from answering for the agent's pages there.
 */
export {};
