//! Directed graphs as adjacency lists. Nothing here recurses: grammars can be deep.

/// The nodes reachable from `roots`, each after its successors, cycles aside.
pub(crate) fn post_order(
    successors: &[Vec<usize>],
    roots: impl IntoIterator<Item = usize>,
) -> Vec<usize> {
    let mut seen = vec![false; successors.len()];
    let mut order = Vec::new();
    for root in roots {
        visit(successors, root, &mut seen, |node| order.push(node));
    }
    order
}

fn visit(successors: &[Vec<usize>], root: usize, seen: &mut [bool], mut finish: impl FnMut(usize)) {
    if std::mem::replace(&mut seen[root], true) {
        return;
    }
    let mut path = vec![(root, successors[root].iter())];
    while let Some((node, unvisited)) = path.last_mut() {
        match unvisited.find(|&&next| !seen[next]) {
            Some(&next) => {
                seen[next] = true;
                path.push((next, successors[next].iter()));
            }
            None => {
                finish(*node);
                path.pop();
            }
        }
    }
}

pub(crate) fn reversed(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (node, targets) in successors.iter().enumerate() {
        targets
            .iter()
            .for_each(|&target| predecessors[target].push(node));
    }
    predecessors
}

/// Each node's strongly connected component. An edge never leads to a lower number.
pub(crate) fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let predecessors = reversed(successors);
    let mut seen = vec![false; successors.len()];
    let mut component = vec![0; successors.len()];
    for (number, root) in post_order(successors, 0..successors.len())
        .into_iter()
        .rev()
        .enumerate()
    {
        visit(&predecessors, root, &mut seen, |node| {
            component[node] = number
        });
    }
    component
}

/// For each node that lies on a cycle, a successor on that cycle.
pub(crate) fn cycle_successors(successors: &[Vec<usize>]) -> Vec<Option<usize>> {
    let component = components(successors);
    let next_inside = |(node, targets): (usize, &Vec<usize>)| {
        targets
            .iter()
            .copied()
            .find(|&target| component[target] == component[node])
    };
    successors.iter().enumerate().map(next_inside).collect()
}
