//! Coordinate systems as the attributes of a grid mapping.

use super::classic::{Attribute, Value};
use crate::Crs;

/// Well-known text under CF's name and under GDAL's and GMT's, and CF's own terms where it has them.
pub(super) fn attributes(crs: &Crs) -> Option<Vec<Attribute>> {
    let wkt = crs.wkt()?;
    let mut attributes = Vec::new();
    if crs.is_geographic() {
        attributes.push(("grid_mapping_name", Value::text("latitude_longitude")));
    } else if let Some((method, values)) = crs.projection() {
        attributes.push(("grid_mapping_name", Value::text(method.cf)));
        for (parameter, value) in method.parameters.iter().zip(values) {
            match (parameter.cf, attributes.last_mut()) {
                ((_, 1..), Some((_, Value::Numbers(_, earlier)))) => earlier.push(value),
                ((name, _), _) => attributes.push((name, Value::doubles(&[value]))),
            }
        }
    }
    if let Some([radius, inverse_flattening]) = crs.ellipsoid().filter(|_| !attributes.is_empty()) {
        attributes.push(("semi_major_axis", Value::doubles(&[radius])));
        attributes.push(("inverse_flattening", Value::doubles(&[inverse_flattening])));
    }
    attributes.extend([("crs_wkt", Value::text(wkt)), ("spatial_ref", Value::text(wkt))]);
    Some(attributes)
}
