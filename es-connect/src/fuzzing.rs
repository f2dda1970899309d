//! Ways in for the fuzz targets. Each takes any bytes, and must never panic.

use crate::modbus::frame::Request;
use crate::modbus::register::Table;

/// Reads `bytes` as a process's reply and as a command's output.
pub fn reply(bytes: &[u8]) {
    crate::command::parse_reply_for_fuzzing(bytes);
}

/// Reads `bytes` as an FMU's `modelDescription.xml`.
pub fn description(bytes: &[u8]) {
    crate::fmu::read_description(bytes);
}

/// Reads `bytes` as a Modbus server's reply to each kind of request.
pub fn modbus(bytes: &[u8]) {
    let reads = [1, 2, 4].map(|count| (Request::read(1, 1, Table::Holding, 0, count), count));
    let writes = [&[1][..], &[1, 2]].map(|words| (Request::write(1, 1, 0, words), 0));
    for (request, count) in reads.into_iter().chain(writes) {
        let _ = bytes.first_chunk().map(|header| request.rest(header));
        if let Ok(words) = request.words(bytes) {
            assert_eq!(words.len(), usize::from(count));
        }
    }
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn no_reply_gives_the_wrong_number_of_words(
        rest in proptest::collection::vec(0..9_u8, 0..11),
        function in proptest::sample::select(&[3_u8, 6, 16, 0x83]),
    ) {
        modbus(&[&[0, 1, 0, 0, 0, rest.len() as u8 + 2, 1, function], &rest[..]].concat());
    }
}
