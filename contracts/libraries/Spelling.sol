// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {Chars} from "./Chars.sol";

/// @title Well-formed DIDs that would pass for another
/// @dev Each function takes a DID whose syntax was checked. `sdk/src/spelling.ts` has the same rules.
library Spelling {
    uint256 private constant HOST_START = 8;
    uint256 private constant ADDRESS_DIGITS = 40;
    // An address that has lost a leading zero byte, and a key or another chain's account that has lost two.
    uint256 private constant NEAR_ADDRESS_DIGITS = 38;
    uint256 private constant KEY_DIGITS = 60;
    uint256 private constant HTTPS_PORT = 443;

    uint256 private constant HEX = Chars.UPPER_HEX | Chars.LOWER_HEX;
    // These have a plain spelling: themselves, or a colon for the slash.
    uint256 private constant NEVER_ESCAPED = Chars.DIGITS | Chars.UPPER | Chars.LOWER | Chars.PUNCTUATION | (1 << 0x2f);

    /// @dev Refuses a did:web that leads to the same document as a plainer one.
    function checkWeb(string calldata did) internal pure {
        bytes calldata text = bytes(did);
        uint256 end = _checkHost(did);
        if (end < text.length && text[end] == "%") {
            if (bytes3(text[end:]) != "%3A") _refuse(did, end);
            uint256 port;
            (port, end) = _decimal(did, end + 3, type(uint16).max);
            if (port == 0 || port == HTTPS_PORT || (end < text.length && text[end] != ":")) _refuse(did, end);
        }
        if (bytes32(text[end:]) == ":.well-known") _refuse(did, end);
        while (end < text.length) end = _checkPathSegment(did, end + 1);
    }

    /// @dev Refuses an escape in a DID that holds a key or an address, and an address in any form but as its last
    /// segment, with 0x and 40 digits.
    function checkKeyed(string calldata did, bool holdsAddresses) internal pure {
        bytes calldata text = bytes(did);
        uint256 runStart;
        for (uint256 i; i < text.length; ++i) {
            bytes1 char = Chars.read(text, i);
            if (Chars.isIn(char, HEX)) continue;
            if (char == "%") _refuse(did, i);
            // A run starts at or before `i`, which is below the length.
            unchecked {
                if (holdsAddresses && i - runStart >= ADDRESS_DIGITS) _refuse(did, runStart);
                runStart = i + 1;
            }
        }
        if (holdsAddresses && _passesForAddress(text, runStart)) _refuse(did, runStart);
    }

    /// @param start Of the hex digits that end the DID.
    function _passesForAddress(bytes calldata text, uint256 start) private pure returns (bool) {
        uint256 digits = text.length - start;
        if (digits < NEAR_ADDRESS_DIGITS) return false;
        if (digits < KEY_DIGITS) return digits != ADDRESS_DIGITS || bytes3(text[start - 3:]) != ":0x";
        // An address that is padded to the length of a key.
        return bytes8(text[text.length - ADDRESS_DIGITS - 8:]) == "00000000";
    }

    /// @return end The position after the host's name.
    function _checkHost(string calldata did) private pure returns (uint256 end) {
        bytes calldata text = bytes(did);
        uint256 label = HOST_START;
        for (end = HOST_START; end < text.length; ++end) {
            bytes1 char = Chars.read(text, end);
            if (char > ":") continue;
            if (char == ":" || char == "%") break;
            if (char != ".") continue;
            if (end == label) _refuse(did, end);
            label = end + 1;
        }
        if (end == label) _refuse(did, end);
        if (!_isNumber(text[label:end])) return end;

        // A URL takes such a host as an IPv4 address, in decimal, octal or hex and in one to four parts.
        uint256 position = HOST_START - 1;
        for (uint256 part; part < 4; ++part) {
            if (part > 0 && (position == end || text[position] != ".")) _refuse(did, position);
            (, position) = _decimal(did, position + 1, type(uint8).max);
        }
        if (position != end) _refuse(did, position);
    }

    function _checkPathSegment(string calldata did, uint256 start) private pure returns (uint256 end) {
        bytes calldata text = bytes(did);
        for (end = start; end < text.length; ++end) {
            bytes1 char = Chars.read(text, end);
            if (char == ":") break;
            if (
                char == "%" &&
                Chars.isIn(bytes1(Chars.nibble(text[end + 1]) * 16 + Chars.nibble(text[end + 2])), NEVER_ESCAPED)
            ) _refuse(did, end);
        }
        bytes3 segment = bytes3(text[start:end]);
        if (segment == "" || segment == "." || segment == "..") _refuse(did, start);
    }

    /// @dev Reads a number up to `max` that has no leading zero.
    function _decimal(
        string calldata did,
        uint256 start,
        uint256 max
    ) private pure returns (uint256 value, uint256 end) {
        bytes calldata text = bytes(did);
        for (end = start; end < text.length && Chars.isIn(text[end], Chars.DIGITS); ++end) {
            if (end > start && value == 0) _refuse(did, start);
            value = value * 10 + Chars.nibble(text[end]);
            if (value > max) _refuse(did, start);
        }
        if (end == start) _refuse(did, start);
    }

    function _isNumber(bytes calldata label) private pure returns (bool) {
        bool isHex = bytes2(label) == "0x";
        for (uint256 i = isHex ? 2 : 0; i < label.length; ++i) {
            if (!Chars.isIn(label[i], isHex ? HEX : Chars.DIGITS)) return false;
        }
        return true;
    }

    function _refuse(string calldata did, uint256 position) private pure {
        revert IAgentNames.NonCanonicalDid(did, position);
    }
}
