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

    pub fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.leader(first), self.leader(second));
        self.0[first.max(second)] = first.min(second);
    }
}
