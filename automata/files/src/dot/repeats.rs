//! Edges and attribute lists that a file repeats. Keeping each would take 50 times the file's size in memory.

use kanren_automata_core::collections::Map;

use super::graph::Attributes;

/// All is forgotten once there are this many lists or edges, so that a file without repeats pays little.
const MOST_REMEMBERED: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Repeats<'a> {
    /// By their text.
    lists: Map<&'a str, EdgeList>,
    distinct_lists: u32,
    /// The id of the last list on a tail and a head. Edges that do not merge are kept apart by that id too.
    edges: Map<(u32, u32, Option<u32>), u32>,
}

/// The attributes of an edge statement.
#[derive(Clone)]
pub(super) struct EdgeList {
    id: u32,
    defaults: Attributes,
    pub(super) own: Attributes,
    /// The defaults, overlaid with its own.
    pub(super) effective: Attributes,
}

impl<'a> Repeats<'a> {
    /// The list with this text, which was read as `own`. It is an earlier one if that had the same text and defaults.
    pub(super) fn list(&mut self, text: &'a str, own: Attributes, defaults: &Attributes) -> EdgeList {
        if let Some(list) = self.lists.get(text).filter(|list| list.defaults.is_shared_with(defaults)) {
            return list.clone();
        }
        if self.lists.len() == MOST_REMEMBERED {
            self.lists.clear();
        }
        self.distinct_lists += 1;
        let mut effective = defaults.clone();
        effective.overlay(&own);
        let list = EdgeList { id: self.distinct_lists, defaults: defaults.clone(), own, effective };
        self.lists.insert(text, list.clone());
        list
    }

    /// Whether the edge may add something to the recent ones. One that `merges` with others of the same ends undoes
    /// what they have set, so it repeats only the last of them.
    pub(super) fn is_new(&mut self, tail: u32, head: u32, list: &EdgeList, merges: bool) -> bool {
        if self.edges.len() == MOST_REMEMBERED {
            self.edges.clear();
        }
        self.edges.insert((tail, head, (!merges).then_some(list.id)), list.id) != Some(list.id)
    }
}
