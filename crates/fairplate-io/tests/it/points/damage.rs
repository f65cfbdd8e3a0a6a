//! Files that are damaged, or are not what they claim to be.

use proptest::prelude::*;

use super::{
    assert_says,
    formats::{geojson, lidar, workbook},
    read_as,
    text::{CLEAN, gzipped},
};

/// A sound file of three points in each format that can tell when it is cut short.
fn sound_files() -> [(&'static str, Vec<u8>); 6] {
    [
        ("a.csv.gz", gzipped(CLEAN.as_bytes())),
        ("a.xlsx", workbook(&[("Sheet", &CLEAN.replace(',', "|"))])),
        ("a.las", lidar(&[2; 3], 6, false)),
        ("a.laz", lidar(&[2; 3], 1, true)),
        ("a.laz", lidar(&[2; 3], 6, true)),
        ("a.geojson", geojson(&[("MultiPoint", "[[1,2,3],[4,5,6],[7,8,9]]", r#""a":1"#)]).into()),
    ]
}

#[test]
fn a_file_that_is_cut_short_says_so() {
    for (name, bytes) in sound_files() {
        for length in [bytes.len() / 3, bytes.len() / 2, bytes.len() - 9] {
            assert_says(&read_as(name, &bytes[..length], |_| ()).unwrap_err(), &[name, "cut short"]);
        }
    }
}

#[test]
fn a_file_of_another_format_says_which() {
    let [_, (_, book), (_, lidar), ..] = sound_files();
    let cases: [(&str, &[u8], &str); 7] = [
        ("a.csv", &book, "workbook"),
        ("a.xlsx", &lidar, "lidar"),
        ("a.laz", CLEAN.as_bytes(), "plain text"),
        ("a.csv", b"\x89PNG\r\n\x1a\n\0\0", "PNG"),
        ("a.xls", b"\xd0\xcf\x11\xe0\0\0", ".xlsx"),
        ("a.csv", b"<!DOCTYPE html>\n<p>404 1 2", "web page"),
        ("a.xyz", &[0, 0, 0, 0, 1, 2, 3, 4, 0, 0, 9, 9], "binary"),
    ];
    for (name, bytes, phrase) in cases {
        assert_says(&read_as(name, bytes, |_| ()).unwrap_err(), &[name, phrase]);
    }
    assert_eq!(read_as("download", &book, |_| ()).unwrap().points.len(), 3);
}

#[test]
fn absurd_sizes_are_refused() {
    for compressed in [false, true] {
        let sound = lidar(&[2; 3], 6, compressed);
        let number_at = |at: usize| u32::from_le_bytes(sound[at..at + 4].try_into().unwrap()) as usize;
        let (points, extended) = (number_at(96), number_at(235));
        // The count of points, and the length of the last record; the count of chunks, and the length of a layer.
        let places = [249, extended + 22, number_at(points) + 4, points + 8 + 30 + 4];
        for &at in &places[..if compressed { 4 } else { 2 }] {
            let mut bytes = sound.clone();
            bytes[at..at + 4].fill(0x7f);
            assert_says(&read_as("a.laz", bytes, |_| ()).unwrap_err(), &["claims"]);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// `read_as` also holds the fast way to the plain one.
    #[test]
    fn damage_gives_finite_points_or_a_message(
        (name, mut bytes) in prop::sample::select(sound_files().to_vec()),
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        changes.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        match read_as(name, bytes, |_| ()) {
            Ok(read) => prop_assert!(read.points.iter().flatten().all(|value| value.is_finite())),
            Err(message) => prop_assert!(message.contains(name)),
        }
    }

    #[test]
    fn any_text_is_read_the_same_both_ways(
        start in prop::sample::select(vec!["", CLEAN, "1 2 3\n4 5 6\n", "a\t1\t2\t3\nb\t4\t5\t6\n", "1 2 3 a\n4 5 6 b\n"]),
        rest in "([-+.,;e \t\r\n\"#>'°:xy(]|[0-9]{1,4}|\n1,2,3|\n1 2 3|\nc\t1\t2\t3){0,40}",
    ) {
        if let Ok(read) = read_as("a.txt", format!("{start}{rest}"), |options| options.skip_bad_rows = true) {
            prop_assert!(read.points.iter().flatten().all(|value| value.is_finite()));
        }
    }
}
