//! Directed graphs over dense indices. Nothing here recurses: a chain of rules can be long.

/// For each vertex, the vertices it points to.
pub(crate) struct Graph(Vec<Vec<usize>>);

impl FromIterator<Vec<usize>> for Graph {
    fn from_iter<I: IntoIterator<Item = Vec<usize>>>(edges: I) -> Self {
        Self(edges.into_iter().collect())
    }
}

impl Graph {
    pub(crate) fn successors(&self, vertex: usize) -> &[usize] {
        &self.0[vertex]
    }

    pub(crate) fn reversed(&self) -> Self {
        let mut edges = vec![Vec::new(); self.0.len()];
        for (from, targets) in self.0.iter().enumerate() {
            for &to in targets {
                edges[to].push(from);
            }
        }
        Self(edges)
    }

    /// For each vertex, whether one of `roots` is it or leads to it.
    pub(crate) fn reach(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut seen = vec![false; self.0.len()];
        for root in roots {
            self.visit(root, &mut seen, &mut Vec::new());
        }
        seen
    }

    /// Every vertex, each after those it leads to, as far as cycles allow.
    pub(crate) fn bottom_up(&self) -> Vec<usize> {
        let mut seen = vec![false; self.0.len()];
        let mut order = Vec::new();
        for root in 0..self.0.len() {
            self.visit(root, &mut seen, &mut order);
        }
        order
    }

    /// The strongly connected components that contain a cycle, each sorted.
    pub(crate) fn cycles(&self) -> Vec<Vec<usize>> {
        let reversed = self.reversed();
        let mut seen = vec![false; self.0.len()];
        let mut cycles = Vec::new();
        for root in self.bottom_up().into_iter().rev() {
            let mut component = Vec::new();
            reversed.visit(root, &mut seen, &mut component);
            if component.len() > 1 || (component.len() == 1 && self.0[root].contains(&root)) {
                component.sort_unstable();
                cycles.push(component);
            }
        }
        cycles.sort_unstable();
        cycles
    }

    /// For each vertex, which of [`Self::cycles`] it lies in.
    pub(crate) fn cycle_of(&self) -> Vec<Option<usize>> {
        let mut cycle_of = vec![None; self.0.len()];
        for (index, cycle) in self.cycles().into_iter().enumerate() {
            for vertex in cycle {
                cycle_of[vertex] = Some(index);
            }
        }
        cycle_of
    }

    /// A shortest path from `start` back to itself, with `start` at both ends.
    pub(crate) fn shortest_loop(&self, start: usize) -> Option<Vec<usize>> {
        // Each vertex in the order found, with the place of the one it was found from.
        let mut found = indexmap::IndexMap::from([(start, 0)]);
        let mut place = 0;
        while !self.0[*found.get_index(place)?.0].contains(&start) {
            for &next in &self.0[*found.get_index(place)?.0] {
                found.entry(next).or_insert(place);
            }
            place += 1;
        }
        let mut path = vec![start];
        while place > 0 {
            let (&vertex, &from) = found.get_index(place)?;
            path.push(vertex);
            place = from;
        }
        path.push(start);
        path.reverse();
        Some(path)
    }

    /// Depth-first search that appends vertices to `finished` as it leaves them.
    pub(crate) fn visit(&self, root: usize, seen: &mut [bool], finished: &mut Vec<usize>) {
        if std::mem::replace(&mut seen[root], true) {
            return;
        }
        let mut path = vec![(root, self.0[root].iter())];
        while let Some((vertex, targets)) = path.last_mut() {
            if let Some(&next) = targets.find(|&&next| !seen[next]) {
                seen[next] = true;
                path.push((next, self.0[next].iter()));
            } else {
                finished.push(*vertex);
                path.pop();
            }
        }
    }
}
