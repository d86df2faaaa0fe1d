//! Pairdex's analyzer on ASCII text: runs of letters and digits, lower-cased. It is cheaper than
//! Tantivy's own, which decodes characters and filters in a second step.

use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

pub const NAME: &str = "words";

#[derive(Clone, Default)]
pub struct Words {
    token: Token,
}

pub struct Stream<'a> {
    text: &'a str,
    token: &'a mut Token,
}

impl Tokenizer for Words {
    type TokenStream<'a> = Stream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Stream<'a> {
        self.token.reset();
        Stream { text, token: &mut self.token }
    }
}

impl TokenStream for Stream<'_> {
    fn advance(&mut self) -> bool {
        let (bytes, token) = (self.text.as_bytes(), &mut *self.token);
        let Some(gap) = bytes[token.offset_to..].iter().position(u8::is_ascii_alphanumeric) else {
            return false;
        };
        let from = token.offset_to + gap;
        let to = from + bytes[from..].iter().take_while(|b| b.is_ascii_alphanumeric()).count();
        (token.offset_from, token.offset_to) = (from, to);
        token.position = token.position.wrapping_add(1);
        token.text.clear();
        token.text.push_str(&self.text[from..to]);
        token.text.make_ascii_lowercase();
        true
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}
