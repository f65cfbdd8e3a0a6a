//! Disjoint sets.

/// Members counted from zero, in groups that can be joined. A group's leader is its first member.
pub struct Groups(Vec<usize>);

impl Groups {
    /// Each member on its own.
    pub fn new(members: usize) -> Self {
        Self((0..members).collect())
    }

    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Each member's group, numbered in the order of their leaders, and how many groups there are.
    pub fn labels(mut self) -> (Vec<usize>, usize) {
        let (mut labels, mut count) = (Vec::with_capacity(self.0.len()), 0);
        for member in 0..self.0.len() {
            let leader = self.leader(member);
            labels.push(if leader == member { count } else { labels[leader] });
            count += usize::from(leader == member);
        }
        (labels, count)
    }

    pub fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.leader(first), self.leader(second));
        self.0[first.max(second)] = first.min(second);
    }
}
