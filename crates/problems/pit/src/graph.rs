//! Arcs between numbered nodes, in two flat arrays.

/// Each node's arcs lie side by side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Graph {
    starts: Vec<u32>,
    heads: Vec<u32>,
}

impl Default for Graph {
    fn default() -> Self {
        Self { starts: vec![0], heads: Vec::new() }
    }
}

impl Graph {
    /// Adds the next node, with arcs to `heads`.
    pub(crate) fn push(&mut self, heads: impl IntoIterator<Item = u32>) {
        self.heads.extend(heads);
        self.starts.push(self.heads.len() as u32);
    }

    pub(crate) fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn arcs(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub(crate) fn of(&self, node: usize) -> &[u32] {
        &self.heads[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    pub(crate) fn reversed(&self) -> Self {
        let mut starts = vec![0; self.starts.len()];
        self.heads.iter().for_each(|&head| starts[head as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut heads = vec![0; self.heads.len()];
        for node in (0..self.nodes()).rev() {
            for &head in self.of(node) {
                starts[head as usize] -= 1;
                heads[starts[head as usize] as usize] = node as u32;
            }
        }
        Self { starts, heads }
    }

    /// The graph among `kept`, numbered by their place in it.
    pub(crate) fn among(&self, kept: &[u32]) -> Self {
        let mut places = vec![None; self.nodes()];
        kept.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = Some(place));
        let mut graph = Self::default();
        for &node in kept {
            graph.push(self.of(node as usize).iter().filter_map(|&head| places[head as usize]));
        }
        graph
    }

    /// The nodes, each after those that its arcs lead to; or else a cycle.
    pub(crate) fn order(&self) -> Result<Vec<u32>, Vec<u32>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut visits = vec![Visit::New; self.nodes()];
        let (mut order, mut path) = (Vec::with_capacity(self.nodes()), Vec::new());
        for start in 0..self.nodes() {
            if visits[start] == Visit::New {
                path.push((start as u32, self.of(start).iter()));
            }
            while let Some((node, heads)) = path.last_mut() {
                visits[*node as usize] = Visit::Open;
                match heads.find(|&&head| visits[head as usize] != Visit::Done) {
                    Some(&head) if visits[head as usize] == Visit::Open => {
                        return Err(path
                            .iter()
                            .map(|it| it.0)
                            .skip_while(|&it| it != head)
                            .collect());
                    }
                    Some(&head) => path.push((head, self.of(head as usize).iter())),
                    None => {
                        visits[*node as usize] = Visit::Done;
                        order.push(*node);
                        path.pop();
                    }
                }
            }
        }
        Ok(order)
    }
}
