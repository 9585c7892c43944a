//! Reads from programs that may never stop writing.

use tokio::io::{AsyncRead, AsyncReadExt};

/// How much of a program's messages is kept.
const TAIL: usize = 4096;

/// Reads to the end, and returns the last few kilobytes as trimmed text.
pub(crate) async fn tail(output: Option<impl AsyncRead + Unpin>) -> String {
    let Some(mut output) = output else { return String::new() };
    let (mut kept, mut is_cut) = (Vec::with_capacity(4 * TAIL), false);
    while matches!(output.read_buf(&mut kept).await, Ok(1..)) {
        is_cut |= kept.drain(..kept.len().saturating_sub(TAIL)).len() > 0;
    }
    let text = String::from_utf8_lossy(&kept);
    // Half of a secret would not be known for one, so a word that was cut goes altogether.
    text.trim_start_matches(|c: char| is_cut && !c.is_whitespace()).trim().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn only_whole_words_from_the_end_are_kept() {
        assert_eq!(tail(Some(&b" short\n"[..])).await, "short");
        let long = format!("{} the end", "x".repeat(10 * TAIL));
        assert_eq!(tail(Some(long.as_bytes())).await, "the end");
    }
}
