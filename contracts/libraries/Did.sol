// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {Chars} from "./Chars.sol";
import {Spelling} from "./Spelling.sol";

/// @title W3C DID syntax, in canonical form
library Did {
    uint256 private constant MAX_LENGTH = 2048;
    uint256 private constant METHOD_START = 4;
    uint256 private constant ADDRESS_LENGTH = 42;

    /// @dev Reverts unless `did` is well formed, canonical and plainly spelt.
    /// @return namesWallet Whether it is a did:ethr or did:pkh that ends in an Ethereum address.
    function check(string calldata did) internal pure returns (bool namesWallet, address wallet) {
        bytes calldata text = bytes(did);
        if (text.length > MAX_LENGTH) revert IAgentNames.DidTooLong(text.length, MAX_LENGTH);
        uint256 start = _checkMethod(did);
        bytes32 method = bytes32(text[METHOD_START:start]);
        bool lowerCaseOnly = method == "web:";
        bool holdsAddresses = method == "ethr:" || method == "pkh:";

        while (true) {
            uint256 end = _checkSegment(did, start, lowerCaseOnly);
            (bool isHex, uint256 value) = holdsAddresses ? _checkHex(did, start, end) : (false, 0);
            if (end == text.length) {
                if (start == end) revert IAgentNames.MalformedDid(did, end);
                if (method == "web:") Spelling.checkWeb(did);
                else if (holdsAddresses || method == "key:") Spelling.checkKeyed(did, holdsAddresses);
                return (isHex && end - start == ADDRESS_LENGTH, address(uint160(value)));
            }
            // Only a did:web's first segment is its host.
            lowerCaseOnly = false;
            start = end + 1;
        }
    }

    /// @return The position after the colon that ends the method.
    function _checkMethod(string calldata did) private pure returns (uint256) {
        bytes calldata text = bytes(did);
        bytes4 scheme = bytes4(text);
        if (scheme != "did:") {
            if (scheme | 0x20202000 == "did:") revert IAgentNames.NonCanonicalDid(did, 0);
            revert IAgentNames.MalformedDid(did, 0);
        }
        for (uint256 i = METHOD_START; i < text.length; ++i) {
            if (text[i] == ":" && i > METHOD_START) return i + 1;
            _expect(did, i, Chars.DIGITS | Chars.LOWER, Chars.UPPER);
        }
        revert IAgentNames.MalformedDid(did, text.length);
    }

    /// @return end The position of the next colon, or the DID's length.
    function _checkSegment(string calldata did, uint256 start, bool lowerCaseOnly) private pure returns (uint256 end) {
        bytes calldata text = bytes(did);
        uint256 allowed = Chars.DIGITS | Chars.LOWER | Chars.PUNCTUATION | (lowerCaseOnly ? 0 : Chars.UPPER);
        for (end = start; end < text.length; ++end) {
            bytes1 char = Chars.read(text, end);
            if (Chars.isIn(char, allowed)) continue;
            if (char == ":") break;
            if (char != "%") _expect(did, end, allowed, Chars.UPPER);
            _expect(did, ++end, Chars.UPPER_HEX, Chars.LOWER_HEX);
            _expect(did, ++end, Chars.UPPER_HEX, Chars.LOWER_HEX);
        }
    }

    /// @dev A segment of the form 0x… must be in lower case. Of a longer number, `value` keeps the low bits.
    function _checkHex(
        string calldata did,
        uint256 start,
        uint256 end
    ) private pure returns (bool isHex, uint256 value) {
        bytes calldata segment = bytes(did)[start:end];
        if (segment.length < 3 || segment[0] != "0" || segment[1] | 0x20 != "x") return (false, 0);
        bool canonical = segment[1] == "x";
        for (uint256 i = 2; i < segment.length; ++i) {
            bytes1 char = segment[i];
            if (!Chars.isIn(char, Chars.LOWER_HEX)) {
                if (!Chars.isIn(char, Chars.UPPER_HEX)) return (false, 0);
                canonical = false;
            }
            value = (value << 4) | Chars.nibble(char);
        }
        if (!canonical) revert IAgentNames.NonCanonicalDid(did, start);
        return (true, value);
    }

    function _expect(string calldata did, uint256 position, uint256 allowed, uint256 wrongCase) private pure {
        bytes1 char = position < bytes(did).length ? bytes(did)[position] : bytes1(0);
        if (Chars.isIn(char, allowed)) return;
        if (Chars.isIn(char, wrongCase)) revert IAgentNames.NonCanonicalDid(did, position);
        revert IAgentNames.MalformedDid(did, position);
    }
}
