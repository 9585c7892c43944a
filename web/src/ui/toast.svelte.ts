interface Toast {
  tone: "success" | "danger";
  text: string;
}

const SHOWN_MS = { success: 4000, danger: 10_000 };

/** Short news about what a person just did. */
class Toasts {
  shown = $state.raw<Toast[]>([]);

  readonly success = (text: string): void => this.#show({ tone: "success", text });
  readonly error = (text: string): void => this.#show({ tone: "danger", text });

  dismiss(toast: Toast): void {
    this.shown = this.shown.filter((other) => other !== toast);
  }

  #show(toast: Toast): void {
    this.shown = [...this.shown.filter((other) => other.text !== toast.text).slice(-2), toast];
    setTimeout(() => this.dismiss(toast), SHOWN_MS[toast.tone]);
  }
}

export const toast = new Toasts();
