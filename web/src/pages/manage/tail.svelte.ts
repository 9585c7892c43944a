import { connection } from "../../api/connection.svelte.ts";
import type { Schema } from "../../api/types.ts";
import { lastLines, plainText } from "../../operations/log.ts";

const FIRST_LINES = 300;
/** A chatty app is drawn this often, and not for every line. */
const DRAW_MS = 150;
const REOPEN_MS = 3000;

export type Line = Schema<"LogLine"> & { id: number };

/** The end of an app's log, followed for as long as the calling component lives and can be seen. */
export class Tail {
  /** Undefined until the first answer. */
  lines = $state.raw<Line[]>();
  isLive = $state(false);
  hasFailed = $state(false);
  #isVisible = $state(!document.hidden);
  #attempt = $state(0);
  #nextId = 0;

  constructor(app: () => string) {
    $effect(() => {
      const look = () => (this.#isVisible = !document.hidden);
      document.addEventListener("visibilitychange", look);
      return () => document.removeEventListener("visibilitychange", look);
    });
    $effect(() => {
      return this.#isVisible && !connection.isLost ? this.#follow(app(), this.#attempt) : undefined;
    });
  }

  #follow(app: string, attempt: number): () => void {
    const source = new EventSource(`/api/apps/${app}/logs?follow=true&lines=${FIRST_LINES}`);
    let fresh: Line[] = [];
    // Each connection begins with the last lines again, which replace those on show.
    let shown: Line[] = [];
    let timer: ReturnType<typeof setTimeout> | undefined;
    const draw = () => {
      this.lines = shown = lastLines(shown, fresh);
      [fresh, timer] = [[], undefined];
    };
    source.onopen = () => {
      [this.isLive, this.hasFailed] = [true, false];
      timer = setTimeout(draw, 4 * DRAW_MS);
    };
    source.onmessage = ({ data }: MessageEvent<string>) => {
      const { time, text } = JSON.parse(data) as Schema<"LogLine">;
      fresh = lastLines(fresh, [{ id: this.#nextId++, time, text: plainText(text) }]);
      timer ??= setTimeout(draw, DRAW_MS);
    };
    source.onerror = () => {
      source.close();
      clearTimeout(timer);
      [this.isLive, this.hasFailed] = [false, true];
      timer = setTimeout(() => (this.#attempt = attempt + 1), REOPEN_MS);
    };
    return () => {
      source.close();
      clearTimeout(timer);
      this.isLive = false;
    };
  }
}
