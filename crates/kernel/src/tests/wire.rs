use std::io::ErrorKind;

use crate::wire::{receive, send};

#[test]
fn messages_keep_their_bounds() {
    let mut pipe = Vec::new();
    let messages: [&[u8]; 3] = [b"first", b"", b"third"];
    messages
        .iter()
        .for_each(|message| send(&mut pipe, message).unwrap());
    let mut reader = &pipe[..];
    assert_eq!(messages.map(|_| receive(&mut reader).unwrap()), messages);
}

#[test]
fn a_message_that_is_cut_off_is_an_error_whatever_length_it_claims() {
    let pipe = [&u64::MAX.to_le_bytes()[..], b"short"].concat();
    assert_eq!(
        receive(&mut &pipe[..]).unwrap_err().kind(),
        ErrorKind::UnexpectedEof
    );
}
