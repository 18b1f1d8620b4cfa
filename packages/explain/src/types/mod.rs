//! What is known of protobuf types: the names of their fields, and what those hold.

mod built_in;
mod decimal;
mod decode;
mod encode;
mod options;
mod path;
mod rule;

use prost_reflect::{DescriptorPool, MessageDescriptor};
use subkey_policy::check_len;

pub use self::path::NumberedPath;
use crate::{Error, Result};

/// A whole chain's descriptors, with their comments, take a few megabytes.
const MAX_DESCRIPTOR_BYTES: usize = 32 << 20;

const MAX_IMPORT_DEPTH: usize = 16;

/// Levels of fields and lists within one message.
const MAX_NESTING: usize = 32;

/// The key under which the SDK's JSON names a message's type.
pub(crate) const TYPE_KEY: &str = "@type";

// The messages that have a JSON form of their own.
const ANY: &str = "google.protobuf.Any";
const TIMESTAMP: &str = "google.protobuf.Timestamp";
const DURATION: &str = "google.protobuf.Duration";

/// By default, the types that have a route or a preset.
#[derive(Clone, Debug, Default)]
pub struct Types {
    given: DescriptorPool,
}

impl Types {
    /// The built-in types and those of an encoded `FileDescriptorSet`, which take precedence.
    pub fn with_descriptors(set: &[u8]) -> Result<Self> {
        check_len("bytes of descriptors", set.len(), MAX_DESCRIPTOR_BYTES)?;
        // Sets often leave out Google's own files, which this pool starts with.
        let mut given = DescriptorPool::global();
        let files_before = given.files().len();
        given.decode_file_descriptor_set(set).map_err(|error| {
            Error::unreadable(format!("not a binary descriptor set with its imports: {error}"))
        })?;
        if given.files().len() == files_before {
            return Err(Error::unreadable("the descriptor set describes no types of a chain"));
        }
        Ok(Self { given })
    }

    /// As [`Self::with_descriptors`], but leaves out each file that cannot be read, and those that
    /// import it. What a node's reflection gives always has a few.
    pub fn with_usable_descriptors(set: &[u8]) -> Result<Self> {
        #[derive(prost::Message)]
        struct Files(#[prost(bytes = "vec", repeated, tag = "1")] Vec<Vec<u8>>);

        check_len("bytes of descriptors", set.len(), MAX_DESCRIPTOR_BYTES)?;
        let Files(mut files) = prost::Message::decode(set).map_err(Error::unreadable)?;
        let mut given = DescriptorPool::global();
        // The files come in any order, and each needs its imports first.
        for _ in 0..MAX_IMPORT_DEPTH {
            let before = files.len();
            files.retain(|file| given.decode_file_descriptor_proto(file.as_slice()).is_err());
            if files.len() == before {
                break;
            }
        }
        Ok(Self { given })
    }

    /// Whether the names of this type's fields are known.
    pub fn knows(&self, type_url: &str) -> bool {
        self.find(type_url).is_some()
    }

    pub(crate) fn find(&self, type_url: &str) -> Option<MessageDescriptor> {
        let name = type_url.strip_prefix('/')?;
        let found = self.given.get_message_by_name(name);
        // The pools also answer to a name with a leading dot, which no chain does.
        found
            .or_else(|| built_in::pool().get_message_by_name(name))
            .filter(|it| it.full_name() == name)
    }

    fn require(&self, type_url: &str) -> Result<MessageDescriptor> {
        self.find(type_url).ok_or_else(|| Error::UnknownType(type_url.into()))
    }
}
