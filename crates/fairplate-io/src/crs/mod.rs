//! Coordinate reference systems. They label coordinates, and a [`Transformation`] leads from one to another.
//!
//! A [`Crs`] keeps the text or the keys that it came as, and gives them back unchanged. To pass from one convention to
//! another it is taken apart into a `Base`, a `Projection` and a `Vertical`.

pub(crate) mod base;
pub(crate) mod geo_keys;
pub(crate) mod method;
mod prj;
mod proj_string;
pub(crate) mod projection;
mod reach;
mod registry;
mod transformation;
mod unit;
mod vertical;
mod wkt;

use std::{fmt, str::FromStr};

use base::Base;
use geo_keys::GeoKeys;
use projection::{Projection, in_version_1};
use serde::{Deserialize, Serialize};
pub use transformation::Transformation;
pub use unit::Unit;
use vertical::{Vertical, compound, flat};
use wkt::{GEOGRAPHIC, LOCAL, WktNode};

/// A coordinate reference system. Parse one from `EPSG:32630`, from well-known text, or from PROJ's terms.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Crs {
    name: String,
    epsg: Option<u16>,
    vertical_epsg: Option<u16>,
    wkt: Option<String>,
    geographic: bool,
    unit: Option<Unit>,
    geo_keys: Option<GeoKeys>,
}

/// Why some text names no [`Crs`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum CrsError {
    #[error("EPSG:{0} is not a coordinate system that fairplate knows; check the code, or give its well-known text")]
    UnknownCode(String),
    #[error("this is neither a code such as EPSG:32630 nor the well-known text of a coordinate system")]
    Unreadable,
    #[error("this coordinate system is not a map's; give a projected or a geographic one")]
    NotHorizontal,
    #[error("EPSG:{0} is not a vertical system; after the + give one such as 5703")]
    NotVertical(String),
    #[error("ESRI:{0} is not a code that fairplate knows; give the text that `gdalsrsinfo -o wkt1 ESRI:{0}` prints")]
    UnknownEsriCode(u32),
    #[error(
        "fairplate can't use `{0}` in these terms of PROJ's; give the text that `gdalsrsinfo -o wkt2` prints for them"
    )]
    UnknownTerm(String),
    #[error("positions can't be moved from or to {system}: {reason}; use another system, or move them with GDAL")]
    Immovable { system: String, reason: String },
}

impl Crs {
    /// The longest definition that is read. Real ones are a few thousand bytes.
    const MAX_WKT_BYTES: usize = 50_000;

    /// Longitudes and latitudes on WGS 84.
    pub fn wgs84() -> Self {
        Self::from_epsg(4326).expect("the table of codes has WGS 84")
    }

    /// The system with this EPSG code, if there is one.
    pub fn from_epsg(code: u16) -> Option<Self> {
        registry::epsg(code).ok()
    }

    /// The system that well-known text defines, in version 1, ESRI's form of it, or version 2.
    pub fn from_wkt(wkt: &str) -> Result<Self, CrsError> {
        Self::as_written(wkt).map(Self::with_true_codes)
    }

    fn as_written(wkt: &str) -> Result<Self, CrsError> {
        let wkt = wkt.trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}');
        let tree = Some(wkt).filter(|wkt| wkt.len() <= Self::MAX_WKT_BYTES).and_then(WktNode::parse);
        let tree = tree.ok_or(CrsError::Unreadable)?;
        let system = tree.horizontal().ok_or(CrsError::NotHorizontal)?;
        let geographic = system.is(GEOGRAPHIC);
        if geographic && system.child(&["CS"]).is_some_and(|axes| axes.name().eq_ignore_ascii_case("Cartesian")) {
            return Err(CrsError::NotHorizontal);
        }
        Ok(Self {
            name: system.name().to_owned(),
            epsg: system.epsg().filter(|code| (1..geo_keys::USER_DEFINED).contains(code)),
            vertical_epsg: Vertical::of(&tree).and_then(|vertical| vertical.epsg),
            wkt: Some(wkt.to_owned()),
            unit: system.unit().filter(|_| !geographic),
            ..Self::undefined(geographic)
        })
    }

    /// Programs change a definition's unit or its parameters, and leave the code in it. The figures count, and the
    /// code goes, as the formats that hold only a code would otherwise put the map elsewhere.
    fn with_true_codes(mut self) -> Self {
        let vertical = self.vertical();
        let coded = self.epsg.and_then(Self::from_epsg);
        if let Some((own, coded)) = self.projection().zip(coded)
            && (coded.geographic
                || coded.projection().is_some_and(|it| it.method == own.method && !it.agrees_with(&own)))
            && let Some(uncoded) = own.into_crs(&self.name)
        {
            self = uncoded.with_vertical(vertical.as_ref());
        }
        if let Some(own) = vertical
            && let Some(coded) = own.epsg.and_then(Vertical::from_epsg)
            && !close(coded.unit.metres, own.unit.metres)
        {
            self = self.with_vertical(Some(&coded.in_unit(own.unit)));
        }
        self
    }

    /// What version 0.1 saved, with all that its keys and codes say put into its text.
    pub(crate) fn completed(self) -> Self {
        match (self.geo_keys.clone(), self.vertical_epsg.and_then(Vertical::from_epsg)) {
            (Some(keys), _) => keys.into_crs().unwrap_or(self),
            (None, Some(vertical)) if self.vertical().is_none() => self.with_vertical(Some(&vertical)),
            _ => self,
        }
    }

    /// The system that a file names. If it can't be read, it [is not known](Self::is_known).
    pub(crate) fn stated(text: &str) -> Self {
        text.parse().unwrap_or_else(|_| Self::unknown(text))
    }

    pub(crate) fn unknown(name: &str) -> Self {
        Self { name: name.chars().filter(|c| !c.is_control()).take(200).collect(), ..Self::undefined(false) }
    }

    /// The same map, measured in another unit. Without a projection that can be taken apart, only the unit is known.
    fn in_unit(self, unit: Unit) -> Self {
        if self.geographic || self.unit().is_some_and(|own| close(own.metres, unit.metres)) {
            return self;
        }
        let name = format!("{} (in {})", self.name, unit.symbol());
        let changed = self.projection().and_then(|projection| projection.in_unit(unit.clone()).into_crs(&name));
        changed.unwrap_or(Self { name, unit: Some(unit), ..Self::undefined(false) })
    }

    /// The system that GeoTIFF's key directory describes, with its tags of numbers and of text.
    #[doc(hidden)]
    pub fn from_geo_keys(directory: &[u16], numbers: &[f64], texts: &str) -> Option<Self> {
        GeoKeys::decode(directory, numbers, texts).into_crs()
    }

    fn undefined(geographic: bool) -> Self {
        let name = "unnamed".to_owned();
        Self { name, epsg: None, vertical_epsg: None, wkt: None, geographic, unit: None, geo_keys: None }
    }

    /// Its name, such as `WGS 84 / UTM zone 30N`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The EPSG code of its horizontal part, if it has one.
    pub fn epsg(&self) -> Option<u16> {
        self.epsg
    }

    /// Its definition as well-known text. An unusual system read from GeoTIFF keys may have none.
    pub fn wkt(&self) -> Option<&str> {
        self.wkt.as_deref()
    }

    /// Its definition in version 1, which is all that a `.prj` may hold, if that can say it.
    pub(crate) fn wkt_1(&self) -> Option<String> {
        let tree = self.tree()?;
        let text = match Vertical::of(&tree) {
            _ if tree.is_version_1() => tree.text.to_owned(),
            Some(vertical) => Some(compound(flat(&tree), &vertical)).filter(|text| text.starts_with("COMPD_CS"))?,
            None => in_version_1(&tree)?,
        };
        Some(text.lines().map(str::trim).collect())
    }

    /// The shortest text that parses into all of it: its codes, such as `EPSG:26910+6360`, or else its definition.
    pub fn identifier(&self) -> Option<String> {
        match (self.epsg, self.vertical_epsg) {
            (Some(code), Some(vertical)) => Some(format!("EPSG:{code}+{vertical}")),
            (Some(code), None) if self.vertical().is_none() => Some(format!("EPSG:{code}")),
            _ => self.wkt.clone(),
        }
    }

    /// Whether any output can hold it. A file may name a system that can't be read, and then only that name is kept.
    #[doc(hidden)]
    pub fn is_known(&self) -> bool {
        self.wkt.is_some() || self.geo_keys.is_some()
    }

    /// Whether it is a site's own grid, which tells a unit and no place on the Earth.
    pub fn is_local(&self) -> bool {
        self.tree().is_some_and(|tree| tree.horizontal().is_some_and(|system| system.is(LOCAL)))
    }

    /// Whether its coordinates are longitudes and latitudes.
    pub fn is_geographic(&self) -> bool {
        self.geographic
    }

    /// The unit of its coordinates, unless they are angles or it is not known.
    pub fn unit(&self) -> Option<&Unit> {
        self.unit.as_ref()
    }

    /// Whether two systems give a place the same x and y, as far as their codes or the numbers
    /// in their definitions tell. Programs spell the same system in many ways, so names don't count.
    pub fn same_as(&self, other: &Self) -> bool {
        if let (Some(one), Some(other)) = (self.epsg, other.epsg) {
            return one == other;
        }
        self.has_figures_of(other).unwrap_or_else(|| self == other)
    }

    /// Whether the numbers in two definitions agree, if both have one.
    fn has_figures_of(&self, other: &Self) -> Option<bool> {
        if let (Some(ours), Some(theirs)) = (self.projection(), other.projection()) {
            return Some(ours.agrees_with(&theirs));
        }
        if let (true, true, Some(ours), Some(theirs)) = (self.geographic, other.geographic, self.base(), other.base()) {
            return Some(ours.agrees_with(&theirs) && close(ours.degrees, theirs.degrees));
        }
        let (ours, theirs) = (self.numbers()?, other.numbers()?);
        let within = |a: &[f64], b: &[f64]| a.iter().all(|&a| b.iter().any(|&b| close(a, b)));
        Some(self.geographic == other.geographic && within(&ours, &theirs) && within(&theirs, &ours))
    }

    /// The ellipsoid, the unit and the parameters of any method, with the 0 and 1 that go without saying.
    fn numbers(&self) -> Option<Vec<f64>> {
        let tree = self.tree()?;
        let projection = tree.find(&["CONVERSION", "DERIVINGCONVERSION"]).or_else(|| tree.find(&["PROJCS"]));
        let parameters = projection.into_iter().flat_map(|node| node.all("PARAMETER"));
        let mut numbers = vec![0.0, 1.0, self.unit().map_or(1.0, |unit| unit.metres)];
        numbers.extend(self.base().into_iter().flat_map(|base| base.ellipsoid));
        numbers.extend(parameters.filter_map(|node| node.number(1)));
        Some(numbers)
    }

    fn tree(&self) -> Option<WktNode<'_>> {
        WktNode::parse(self.wkt()?)
    }

    /// The longitudes and latitudes that it is, or that it projects.
    pub(crate) fn base(&self) -> Option<Base> {
        Base::of(self.tree()?.horizontal()?)
    }

    /// Its projection, if that is a common one.
    pub(crate) fn projection(&self) -> Option<Projection> {
        Projection::of(self.tree()?.horizontal()?)
    }
}

/// Equal but for the digits that programs round off.
fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-8 * a.abs()
}

/// Reads `EPSG:32630`, `32630`, `EPSG:32630+5773`, `ESRI:102003`, OGC's URNs and URLs, well-known text, or PROJ's terms.
impl FromStr for Crs {
    type Err = CrsError;

    fn from_str(text: &str) -> Result<Self, CrsError> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        if text.len() > Self::MAX_WKT_BYTES {
            Err(CrsError::Unreadable)
        } else if text.contains('[') {
            Self::from_wkt(text)
        } else if text.contains("proj=") || text.contains("init=") {
            proj_string::parse(text)
        } else {
            prj::from_arc_info(text).map_or_else(|| registry::parse(text), Ok)
        }
    }
}

/// Writes `EPSG:32630`, or the name where there is no code.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.epsg {
            Some(code) => write!(f, "EPSG:{code}"),
            None => f.write_str(&self.name),
        }
    }
}
