//! Maps, profiles and a web page of a fairplate surface.
