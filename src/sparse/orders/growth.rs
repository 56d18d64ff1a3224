//! A model of how a problem's tables grow, by which decompositions are compared.

/// The sizes are natural logarithms. A sweep corrects their scale by what it meets.
#[derive(Clone, Copy)]
pub struct Growth {
    pub per_vertex: f64,
    /// What an edge within the frontier takes off, by the states that it forbids.
    pub per_edge: f64,
    /// The states are fewer by this power of the frontier's length.
    pub damping: f64,
    /// The sizes of a core that the dense route can do are hardly ever below this share of the model's.
    pub least_scale: f64,
    pub moves_per_state: f64,
    pub joins: Joins,
}

/// Which pairs of states a join looks at.
#[derive(Clone, Copy, PartialEq)]
pub enum Joins {
    /// Those that agree on the shared vertices.
    Agreeing,
    /// All, unless the engine's convolution is cheaper.
    Convolved,
    All,
}

impl Growth {
    /// The states of a frontier with this many `vertices`, and `edges` among them.
    pub fn states(&self, vertices: usize, edges: usize) -> f64 {
        let (vertices, edges) = (vertices as f64, edges.min(vertices) as f64);
        let size = self.per_vertex * vertices - self.per_edge * edges;
        (size - self.damping * vertices.ln_1p()).max(0.0)
    }

    /// The moves that join tables of sizes `a` and `b` into one of size `joined`.
    pub fn join(&self, a: f64, b: f64, joined: f64) -> f64 {
        match self.joins {
            Joins::Agreeing => joined,
            Joins::Convolved => (a + b).min(joined + 3.0).max(joined),
            Joins::All => a + b + 1.0,
        }
    }
}
