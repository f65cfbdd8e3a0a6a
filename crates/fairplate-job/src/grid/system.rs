//! The coordinate system of a run: from `--crs`, from the files, or from the units of the flags.

use std::str::FromStr;

use fairplate::{Point, Region};
use fairplate_io::{Crs, CrsError, Metadata, Number, Unit, points::PointFile};

use super::GridRequest;
use crate::{
    Error, Meaning, Report, Result,
    systems::Systems,
    units::{fits_the_globe, unite},
};

/// The coordinate system to take the points to be in. A [`Crs`] converts into it, and `EPSG:32630` or `none` parses into it.
#[derive(Clone, Debug)]
pub struct System(Option<Crs>);

impl System {
    /// No system, whatever the files say.
    pub const NONE: Self = Self(None);

    pub(crate) fn crs(&self) -> Option<&Crs> {
        self.0.as_ref()
    }
}

impl From<Crs> for System {
    fn from(crs: Crs) -> Self {
        Self(Some(crs))
    }
}

impl FromStr for System {
    type Err = CrsError;

    fn from_str(text: &str) -> Result<Self, CrsError> {
        Ok(Self(if text.eq_ignore_ascii_case("none") { None } else { Some(text.parse()?) }))
    }
}

impl GridRequest {
    /// What the points of all the files are, once they have been brought to one system and the same units.
    pub(super) fn metadata(&self, files: &mut [PointFile], report: &mut Report) -> Result<(Metadata, Systems)> {
        self.meaning.check()?;
        let Meaning { crs, z_unit, .. } = &self.meaning;
        let mut systems = Systems::unite(files, crs.as_ref(), self.to_crs.as_ref(), z_unit.is_some(), report)?;
        let given = systems.target.clone().map(System::from).or(crs.clone());
        let mut metadata = files.first().map(PointFile::metadata).cloned().unwrap_or_default();
        metadata.crs = common_system(files, given.as_ref(), report)?;
        if metadata.crs.is_none() && crs.is_none() {
            metadata.crs = self.is_geographic().then(Crs::wgs84);
        }
        unite(files, &mut metadata, z_unit.as_deref(), report)?;
        systems.settle(metadata.crs.as_ref(), files.first().filter(|_| self.lines.has_layers()));
        Ok((metadata, systems))
    }
}

/// The system that is given, or else the one that the files agree on, with the first vertical part among them.
fn common_system(files: &[PointFile], given: Option<&System>, report: &mut Report) -> Result<Option<Crs>> {
    let mut stated: Vec<_> =
        files.iter().filter_map(|file| Some((file.name(), file.metadata().crs.as_ref()?))).collect();
    let mut verticals = stated.clone().into_iter().filter(|(_, own)| own.height_unit().is_some());
    let vertical = verticals.next();
    if let Some((first, crs)) = vertical {
        let heights = |crs: &Crs| crs.vertical_name().unwrap_or_else(|| "heights".to_owned());
        if let Some((file, own)) = verticals.clone().find(|(_, own)| own.counts_depths() != crs.counts_depths()) {
            let (crs, own) = (heights(crs), heights(own));
            return Err(Error::input(format!(
                "{first} has {crs}, and {file} has {own}; turn the depths into heights first"
            )));
        }
        if let Some((file, own)) = verticals.find(|(_, own)| own.has_other_height_datum(crs)) {
            let (crs, own) = (heights(crs), heights(own));
            report.warn(format!(
                "{first} has {crs}, and {file} has {own}; the step between their datums is not taken out"
            ));
        }
    }
    // A site's own grid tells only a unit, which any other system of that unit may have too.
    let named = given.and_then(|given| given.0.as_ref()).or(stated.iter().map(|it| it.1).find(|own| !own.is_local()));
    let unit = |crs: &Crs| crs.unit().map(|unit| unit.symbol().to_owned());
    stated.retain(|(_, own)| !own.is_local() || named.is_none_or(|named| unit(named) != unit(own)));

    let crs = match (given, stated.first()) {
        (Some(System(None)), _) | (None, None) => return Ok(None),
        (Some(System(Some(crs))), _) => {
            // A header that says longitude names no datum.
            let differs = |own: &Crs| !(own.same_as(crs) || (crs.is_geographic() && *own == Crs::wgs84()));
            if let Some((file, own)) = stated.iter().find(|(_, own)| differs(own)) {
                report.warn(format!(
                    "{file} is in {own}; --crs renames that to {crs}, and does not move the points, as --to-crs does"
                ));
            }
            if let Some((file, own)) = vertical.filter(|(_, own)| own.has_other_height_datum(crs)) {
                let [own, crs] = [own, crs].map(|crs| crs.vertical_name().unwrap_or_default());
                report.warn(format!("{file} has {own}; --crs renames that to {crs}, and does not shift the heights"));
            }
            crs
        }
        (None, Some(&(first, crs))) => match stated.iter().find(|(_, own)| !own.same_as(crs)) {
            Some((file, own)) => {
                return Err(Error::input(format!(
                    "{first} is in {crs}, and {file} is in {own}; bring them into one system, or name it with --crs if they are in one"
                )));
            }
            None => crs,
        },
    };
    Ok(Some(vertical.iter().fold(crs.clone(), |crs, (_, own)| crs.or_heights_of(own))))
}

/// Warns of points that can't lie in their projected system, and names the likely cause.
pub(crate) fn warn_if_out_of_reach(points: &[Point], crs: Option<&Crs>, report: &mut Report) {
    let Some((crs, [usual, furthest])) = crs.and_then(|crs| Some((crs, crs.reach()?))) else {
        return;
    };
    let Some(extent) = Region::of_points(points) else { return };
    let ([x, y], metres) = (extent.centre(), crs.unit().map_or(1.0, |unit| unit.metres));
    let fits_in = |unit: f64| usual.contains(x * unit / metres, y * unit / metres);
    // A system of one's own may have its origin on the site, but those with codes have theirs far from any survey.
    let has_origin = crs.epsg().is_none() || extent.grown(extent.extent()).contains(0.0, 0.0);
    let is_at_origin = has_origin && usual.centre()[0].abs() < 1e4;
    let cause = if fits_the_globe(extent) && !(usual.contains(x, y) && is_at_origin) {
        "they look like degrees. If they are longitudes and latitudes, pass --crs EPSG:4326, and move them with --to-crs"
    } else if usual.contains(x, y) {
        return;
    } else if usual.contains(y, x) {
        "easting and northing seem to be swapped. If so, pass --y-first, or name the easting first with --columns"
    } else if furthest.contains(x, y) {
        return;
    } else if fits_in(1.0) || fits_in(Unit::FOOT) {
        "they may be in another unit, feet or metres, or in another zone or system; check --crs"
    } else {
        "they may be in another zone or system; check --crs"
    };
    let [x, y] = [x, y].map(|at| Number::rounded(at, 7));
    report.warn(format!("the points lie around ({x}, {y}), which is no place for a map in {crs}: {cause}"));
}
