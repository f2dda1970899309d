use crate::{Seeker, Settings, error, valley};
use matched_es::*;
use std::ptr::{null, null_mut};

#[track_caller]
fn refused(status: es_status, text: &str) {
    assert_eq!((status, error().as_str()), (ES_INVALID, text));
}

#[test]
fn null_pointers_are_named() {
    let settings = Settings::new(2);
    let seeker = settings.create().unwrap();
    let (name, mut x) = (c"start".as_ptr(), [0.0; 2]);
    let is_null = |name| format!("`{name}` is a null pointer");
    unsafe {
        refused(es_settings_set_number(null_mut(), name, 1.0), &is_null("settings"));
        refused(es_settings_set_integer(settings.0, null(), 1), &is_null("name"));
        refused(es_settings_set_numbers(settings.0, name, null(), 2), &is_null("values"));
        refused(es_settings_set_text(settings.0, name, null()), &is_null("value"));
        refused(es_seeker_ask(null(), x.as_mut_ptr(), 2), &is_null("seeker"));
        refused(es_seeker_ask(seeker.0, null_mut(), 2), &is_null("input"));
        refused(es_seeker_estimate(seeker.0, null_mut(), 2), &is_null("estimate"));
        refused(es_seeker_tell(null_mut(), 1.0), &is_null("seeker"));
        refused(es_seeker_save(seeker.0, null_mut(), 0, null_mut()), &is_null("size"));
        refused(es_seeker_save(seeker.0, null_mut(), 9999, &mut 0), &is_null("buffer"));
        assert_eq!(Seeker::checked(es_seeker_create(null())).unwrap_err(), is_null("settings"));
        assert_eq!(Seeker::checked(es_seeker_restore(null(), 9)).unwrap_err(), is_null("bytes"));
        assert_eq!((es_seeker_inputs(null()), es_seeker_steps(null())), (0, 0));
        es_seeker_destroy(null_mut());
        es_settings_destroy(null_mut());
    }
}

#[test]
fn wrong_lengths_write_nothing() {
    let settings = Settings::new(2);
    let seeker = settings.create().unwrap();
    let (mut x, mut buffer, mut size) = ([7.0; 3], [7; 16], 0);
    unsafe {
        for n in [0, 1, 3] {
            let text = format!("`n` is {n}, but the seeker has 2 inputs");
            refused(es_seeker_ask(seeker.0, x.as_mut_ptr(), n), &text);
        }
        assert_eq!(es_seeker_save(seeker.0, buffer.as_mut_ptr(), 16, &mut size), ES_TOO_SMALL);
        let negative = -1_isize as usize;
        let status = es_settings_set_numbers(settings.0, c"start".as_ptr(), x.as_ptr(), negative);
        refused(status, &format!("`values` cannot have {negative} entries"));
        assert!(es_seeker_restore(buffer.as_ptr(), negative).is_null());
    }
    assert_eq!((x, buffer, size), ([7.0; 3], [7; 16], seeker.save().len()));
}

#[test]
fn bad_settings_are_explained_and_change_nothing() {
    let settings = Settings::new(2);
    let before = settings.create().unwrap().save();
    let number = |name: &std::ffi::CStr, value| unsafe {
        es_settings_set_number(settings.0, name.as_ptr(), value)
    };
    let text = |name: &std::ffi::CStr, value: &std::ffi::CStr| unsafe {
        es_settings_set_text(settings.0, name.as_ptr(), value.as_ptr())
    };
    refused(number(c"amplitde", 1.0), "there is no setting `amplitde`: did you mean `amplitude`?");
    refused(text(c"design", c"keplar"), "there is no design `keplar`: did you mean `kepler`?");
    refused(text(c"goal", c"up"), "`goal` must be \"minimize\" or \"maximize\"");
    refused(text(c"dt", c"0.1"), "`dt` must be a number");
    refused(text(c"design", c"k\xe9pler"), "`value` is not UTF-8");
    refused(number(c"design", 1.0), "`design` must be text");
    refused(number(c"steps", 1.5), "`steps` must be a whole number from 0");
    refused(number(c"seed", -1.0), "`seed` must be a whole number from 0");
    let odd =
        unsafe { es_settings_set_numbers(settings.0, c"bounds".as_ptr(), [0.0; 3].as_ptr(), 3) };
    refused(odd, "`bounds` must be two numbers an input, low and then high");
    assert_eq!(settings.create().unwrap().save(), before);

    let problem = |settings: Settings| settings.create().unwrap_err();
    assert!(problem(Settings(es_settings_create())).starts_with("`start`"));
    assert!(problem(Settings::new(2).numbers(c"amplitude", &[1.0; 3])).starts_with("`amplitude`"));
    assert!(problem(Settings::new(2).number(c"lowpass", 1.0)).starts_with("`lowpass`"));
}

#[test]
fn any_cut_or_changed_bit_in_saved_bytes_is_refused() {
    let seeker = Settings::new(2).create().unwrap();
    seeker.run(11, valley);
    let saved = seeker.save();
    let damaged = |bytes: &[u8]| assert!(Seeker::restore(bytes).unwrap_err().contains("damaged"));
    (0..saved.len()).for_each(|length| damaged(&saved[..length]));
    damaged(&[&saved[..], &[0]].concat());
    damaged(&[0xff; 64]);
    for bit in 0..8 * saved.len() {
        let mut bytes = saved.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        damaged(&bytes);
    }
}

#[test]
fn each_thread_has_its_own_error_text() {
    refused(unsafe { es_seeker_tell(null_mut(), 0.0) }, "`seeker` is a null pointer");
    assert_eq!(std::thread::spawn(error).join().unwrap(), "");
}
