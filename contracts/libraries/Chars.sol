// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title ASCII characters, and sets of them with one bit per code
library Chars {
    uint256 internal constant DIGITS = 0x3ff << 0x30;
    uint256 internal constant UPPER = 0x3ffffff << 0x41;
    uint256 internal constant LOWER = 0x3ffffff << 0x61;
    uint256 internal constant UPPER_HEX = DIGITS | (0x3f << 0x41);
    uint256 internal constant LOWER_HEX = DIGITS | (0x3f << 0x61);
    uint256 internal constant PUNCTUATION = (1 << 0x2d) | (1 << 0x2e) | (1 << 0x5f);

    /// @dev For loops that have checked the bound. Checking it again would double their gas.
    function read(bytes calldata text, uint256 index) internal pure returns (bytes1 char) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            char := shl(248, byte(0, calldataload(add(text.offset, index))))
        }
    }

    function isIn(bytes1 char, uint256 set) internal pure returns (bool) {
        return (set >> uint8(char)) & 1 == 1;
    }

    /// @dev The value of a hex digit, in either case.
    function nibble(bytes1 digit) internal pure returns (uint8) {
        // A letter's low four bits are its value less nine, so the sum is at most 15.
        unchecked {
            return (uint8(digit) & 0xf) + (digit > "9" ? 9 : 0);
        }
    }
}
