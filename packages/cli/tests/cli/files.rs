//! Files as editors and shells save them.

use serde_json::json;

use crate::support::{send, simulate, story};

#[test]
fn saved_forms_give_the_same_result_as_a_clean_file() {
    let clean =
        story(&[send("phone", 60, "ok"), json!({"balance": {"of": "zoë", "expect": "0uatom"}})]);
    let marked = format!("\u{feff}{clean}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let forms: [Vec<u8>; 7] = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
        clean.replace('\n', "\r\n").into(),
        clean.replace("ustake,", " ustake , ").into(),
        marked.into(),
    ];
    let expected = simulate(&clean, &[]).stdout;
    for form in forms {
        let run = simulate(form, &[]);
        assert_eq!((run.code, &run.stdout), (0, &expected), "{}", run.stderr);
    }
}

#[test]
fn an_unreadable_file_names_its_cause() {
    let deep = "[".repeat(100_000);
    let large = story(&[]) + &" ".repeat(8 << 20);
    let cases: [(&[u8], &str); 11] = [
        (b" \n", "the file is empty"),
        (b"{\n\"about\": \"caf\xe9\"}", "line 2 is in an unknown encoding"),
        (b"\xff\xfe{\0}", "broken UTF-16"),
        (b"{\"steps\": [\n{\"wait\": \"1h\"},]}", "trailing comma at line 2"),
        (br#"{"steps": [{"wait": "1h", "wait": "2h"}]}"#, "duplicate key \"wait\" at line 1"),
        (br#"{"steps": [18446744073709551616]}"#, "needs quotes"),
        (br#"{"steps": []}"#, "0 steps"),
        (br#"{"step": []}"#, "unknown field `step`"),
        (br#"{"params": {"limit": 1}, "steps": []}"#, "unknown field `limit`"),
        (deep.as_bytes(), "recursion limit"),
        (large.as_bytes(), "larger than 8 MiB"),
    ];
    for (bytes, cause) in cases {
        let run = simulate(bytes, &[]);
        run.assert_bad_input("story.json: ");
        run.assert_bad_input(cause);
    }
}
