//! Spares a long-running process from parsing the same files again and again.

use std::sync::{Arc, Mutex, PoisonError};

use crate::{AppFolder, Catalog};

/// Remembers the last catalog, for as long as its folders hold the same bytes.
#[derive(Default)]
pub struct CatalogCache(Mutex<(Vec<AppFolder>, Arc<Catalog>)>);

impl CatalogCache {
    /// The catalog of these folders.
    pub fn get(&self, folders: impl IntoIterator<Item = AppFolder>) -> Arc<Catalog> {
        let folders = Vec::from_iter(folders);
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if last.0 != folders {
            *last = (folders.clone(), Arc::new(Catalog::new(folders)));
        }
        last.1.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_edit_makes_a_new_catalog() {
        let cache = CatalogCache::default();
        let folder = AppFolder::new("notes", "metadata.yaml", b"name: notes");
        let first = cache.get([folder.clone()]);
        assert!(Arc::ptr_eq(&first, &cache.get([folder.clone()])));
        assert_eq!(cache.get([folder.with_icon(b"png")]).icon("notes"), Some(&b"png"[..]));
    }
}
