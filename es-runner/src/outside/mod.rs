//! Plants and designs that live outside this program.
