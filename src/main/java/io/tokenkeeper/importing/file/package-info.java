/**
 * Reads token exports (CSV, JSON and JSON Lines) as databases and spreadsheets save them, one row
 * at a time and in bounded memory. Plain blocking Java that stores nothing. Any cell may hold a
 * token when columns are shifted, so no message repeats a cell or a parser's own words.
 */
package io.tokenkeeper.importing.file;
