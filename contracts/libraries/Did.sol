// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentNames} from "../interfaces/IAgentNames.sol";

/// @title W3C DID syntax, in canonical form
library Did {
    uint256 private constant MAX_LENGTH = 2048;
    uint256 private constant METHOD_START = 4;
    uint256 private constant ADDRESS_LENGTH = 42;

    // Character sets, with one bit per ASCII code.
    uint256 private constant DIGITS = 0x3ff << 0x30;
    uint256 private constant UPPER = 0x3ffffff << 0x41;
    uint256 private constant LOWER = 0x3ffffff << 0x61;
    uint256 private constant UPPER_HEX = DIGITS | (0x3f << 0x41);
    uint256 private constant LOWER_HEX = DIGITS | (0x3f << 0x61);
    uint256 private constant PUNCTUATION = (1 << 0x2d) | (1 << 0x2e) | (1 << 0x5f);

    /// @dev Reverts unless `did` is well formed and canonical.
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
            _expect(did, i, DIGITS | LOWER, UPPER);
        }
        revert IAgentNames.MalformedDid(did, text.length);
    }

    /// @return end The position of the next colon, or the DID's length.
    function _checkSegment(string calldata did, uint256 start, bool lowerCaseOnly) private pure returns (uint256 end) {
        bytes calldata text = bytes(did);
        uint256 allowed = DIGITS | LOWER | PUNCTUATION | (lowerCaseOnly ? 0 : UPPER);
        for (end = start; end < text.length; ++end) {
            bytes1 char = text[end];
            if (_isIn(char, allowed)) continue;
            if (char == ":") break;
            if (char != "%") _expect(did, end, allowed, UPPER);
            _expect(did, ++end, UPPER_HEX, LOWER_HEX);
            _expect(did, ++end, UPPER_HEX, LOWER_HEX);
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
            if (!_isIn(char, LOWER_HEX)) {
                if (!_isIn(char, UPPER_HEX)) return (false, 0);
                canonical = false;
            }
            // A letter's low four bits are its value less nine, so the sum is at most 15.
            unchecked {
                value = (value << 4) | ((uint8(char) & 0xf) + (char > "9" ? 9 : 0));
            }
        }
        if (!canonical) revert IAgentNames.NonCanonicalDid(did, start);
        return (true, value);
    }

    function _expect(string calldata did, uint256 position, uint256 allowed, uint256 wrongCase) private pure {
        bytes1 char = position < bytes(did).length ? bytes(did)[position] : bytes1(0);
        if (_isIn(char, allowed)) return;
        if (_isIn(char, wrongCase)) revert IAgentNames.NonCanonicalDid(did, position);
        revert IAgentNames.MalformedDid(did, position);
    }

    function _isIn(bytes1 char, uint256 set) private pure returns (bool) {
        return (set >> uint8(char)) & 1 == 1;
    }
}
