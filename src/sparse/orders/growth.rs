//! A model of the size of a sweep's tables, used to compare decompositions.

/// A state that is pruned takes as long as this many pairs of a join: 400 ns against 50.
const PRUNED_STATE_PAIRS: f64 = 8.0;

/// e^`size`, capped so that sums of such numbers stay finite.
pub fn capped_exp(size: f64) -> f64 {
    size.min(600.0).exp()
}

/// The parameters of the model. Sizes are natural logarithms of numbers of states. A running sweep
/// rescales them by the tables that it has seen.
#[derive(Clone, Copy)]
pub struct Growth {
    /// What each vertex of the frontier adds.
    pub per_vertex: f64,
    /// What each edge within the frontier subtracts, because it forbids some states.
    pub per_edge: f64,
    /// The number of states is divided by the frontier's length to this power.
    pub damping: f64,
    /// On a core small enough for the dense route, true sizes are rarely below this fraction of the
    /// model's.
    pub least_scale: f64,
    pub moves_per_state: f64,
    pub joins: Joins,
}

/// Which pairs of states a join examines.
#[derive(Clone, Copy, PartialEq)]
pub enum Joins {
    /// Those that agree on the shared vertices.
    Agreeing,
    /// Those that agree on one of the two bits of each shared vertex.
    Covering,
    /// All pairs, unless a subset convolution is cheaper.
    Convolved,
    All,
    /// All pairs, where a pair costs far less than a state, because each state is also pruned.
    Pruned,
}

impl Growth {
    /// The size of the table for a frontier with this many `vertices`, and `edges` among them.
    pub fn states(&self, vertices: usize, edges: usize) -> f64 {
        let edges = edges.min(vertices) as f64;
        let vertices = vertices as f64;
        let size = self.per_vertex * vertices - self.per_edge * edges;
        (size - self.damping * vertices.ln_1p()).max(0.0)
    }

    /// The logarithm of the moves that join tables of sizes `a` and `b` into one of size `joined`.
    pub fn join(&self, a: f64, b: f64, joined: f64) -> f64 {
        match self.joins {
            Joins::Agreeing => joined,
            Joins::Covering => (a + b).min(1.3 * joined).max(joined),
            Joins::Convolved => (a + b).min(joined + 3.0).max(joined),
            Joins::Pruned => (a + b - PRUNED_STATE_PAIRS.ln()).max(joined),
            Joins::All => a + b + 1.0,
        }
    }
}
