//! Collections whose older part is shared between clones. Each claim of a file works in a clone of
//! one field, and must not pay for all the file's other symbols.

use rustc_hash::FxHashMap;
use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct List<T> {
    shared: Arc<Vec<T>>,
    own: Vec<T>,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self {
            shared: Arc::default(),
            own: Vec::new(),
        }
    }
}

impl<T: Clone> List<T> {
    pub fn len(&self) -> usize {
        self.shared.len() + self.own.len()
    }

    /// How many members a clone has to copy.
    pub fn unshared(&self) -> usize {
        self.own.len()
    }

    pub fn push(&mut self, member: T) {
        self.own.push(member);
    }

    pub fn get(&self, place: usize) -> &T {
        self.shared
            .get(place)
            .unwrap_or_else(|| &self.own[place - self.shared.len()])
    }

    pub fn get_mut(&mut self, place: usize) -> &mut T {
        match place.checked_sub(self.shared.len()) {
            Some(place) => &mut self.own[place],
            None => &mut Arc::make_mut(&mut self.shared)[place],
        }
    }

    pub fn share(&mut self) {
        Arc::make_mut(&mut self.shared).append(&mut self.own);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Map<K, V> {
    shared: Arc<FxHashMap<K, V>>,
    /// These take precedence.
    own: FxHashMap<K, V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self {
            shared: Arc::default(),
            own: FxHashMap::default(),
        }
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Map<K, V> {
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.own.get(key).or_else(|| self.shared.get(key))
    }

    pub fn contains(&self, key: &K) -> bool {
        self.get(key).is_some()
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.own.insert(key, value);
    }

    pub fn or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.own
            .entry(key)
            .or_insert_with_key(|key| self.shared.get(key).cloned().unwrap_or_default())
    }

    pub fn share(&mut self) {
        Arc::make_mut(&mut self.shared).extend(std::mem::take(&mut self.own));
    }
}

#[test]
fn a_clone_sees_what_is_shared_and_keeps_its_changes_to_itself() {
    let (mut list, mut map) = (List::default(), Map::<u8, Vec<u8>>::default());
    list.push(1);
    map.or_default(0).push(1);
    list.share();
    map.share();
    let (mut other_list, mut other_map) = (list.clone(), map.clone());
    other_list.push(3);
    *other_list.get_mut(0) = 2;
    other_map.or_default(0).push(2);
    assert_eq!(
        (other_list.get(0), other_list.get(1), other_map.get(&0)),
        (&2, &3, Some(&vec![1, 2]))
    );
    assert_eq!(
        (list.len(), list.get(0), map.get(&0)),
        (1, &1, Some(&vec![1]))
    );
}
