//! A surface's values at single places.

use fairplate::{Derivatives, Field, geographic};

use super::Fitted;
use crate::{Error, Quantity, Result};

impl Fitted {
    /// The height at a place. It is `NaN` where the surface is empty, and beyond the cells of its outermost nodes.
    /// A longitude may be counted either way.
    pub fn height(&self, x: f64, y: f64) -> f64 {
        self.derivatives(x, y).z
    }

    /// The height at a place, with its derivatives by the coordinates themselves.
    pub fn derivatives(&self, x: f64, y: f64) -> Derivatives {
        let x = self.in_own_turn(x);
        match self.plate() {
            Some(plate) => plate.completion.derivatives(&plate.solution, x, y),
            None => self.surface().derivatives(x, y),
        }
    }

    /// The same, but beyond its edge the surface goes on along the tangent plane at the nearest place, within any bounds.
    pub fn extrapolated(&self, x: f64, y: f64) -> Derivatives {
        let (surface, x) = (self.surface(), self.in_own_turn(x));
        if surface.domain().contains(x, y) {
            return self.derivatives(x, y);
        }
        let edge = if self.plate().is_some() { surface.region() } else { surface.domain() };
        let (near_x, near_y) = (x.clamp(edge.west, edge.east), y.clamp(edge.south, edge.north));
        let [least, greatest] = surface.bounds();
        let mut found = self.derivatives(near_x, near_y);
        found.z = (found.z + found.zx * (x - near_x) + found.zy * (y - near_y)).clamp(least, greatest);
        found
    }

    /// Any quantity at a place, by distance on the ground. It is `NaN` where there is none.
    pub fn value(&self, quantity: impl Into<Quantity>, x: f64, y: f64) -> f64 {
        self.value_from(self.derivatives(x, y), quantity.into(), x, y)
    }

    /// The same, from the derivatives at that place.
    #[doc(hidden)]
    pub fn value_from(&self, derivatives: Derivatives, quantity: Quantity, x: f64, y: f64) -> f64 {
        match quantity.of_the_surface() {
            Some(Field::Error) => self.surface().field(Field::Error, self.in_own_turn(x), y),
            Some(field) => {
                field.of_scaled(derivatives.on_ground(self.surface().ground_scale()), self.surface().height_scale())
            }
            None => quantity.of_the_plate(self.solution(), x, y),
        }
    }

    /// Refuses a quantity that this surface does not have.
    #[doc(hidden)]
    pub fn check_quantity(&self, quantity: Quantity) -> Result {
        if self.plate().is_none() {
            quantity.without_a_plate()?;
        }
        if let (Quantity::Mode(number), Some(solution)) = (quantity, self.solution())
            && !(1..=solution.modes().len()).contains(&number)
        {
            return Err(Error::usage(format!("this plate has no mode {number}; solve it with --modes {number}")));
        }
        quantity.check_on(self.surface())
    }

    /// A longitude as the surface counts them. Any other x stays as it is.
    fn in_own_turn(&self, x: f64) -> f64 {
        if self.metadata().is_geographic() { geographic::wrap(x, self.surface().domain().centre()[0]) } else { x }
    }
}
