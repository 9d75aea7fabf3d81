// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev The standing attestation of one expiring type, packed so that an agent's three fit one slot: validator serial
/// (32 bits), expiry (40 bits), points (8 bits). A serial of zero is an empty seat. The top 8, 4 and 4 bits of those
/// fields are never needed, and hold the seat's stamp: see `Epochs`.
type Seat is uint80;

using Seats for Seat global;

library Seats {
    Seat internal constant EMPTY = Seat.wrap(0);
    uint80 private constant STAMP_BITS = 0xff000000_f000000000_f0;

    /// @dev The seat with this attestation in it, and its stamp as it was.
    function taken(Seat seat, uint32 validator, uint40 expiry, uint8 score) internal pure returns (Seat) {
        return Seat.wrap((Seat.unwrap(seat) & STAMP_BITS) | (uint80(validator) << 48) | (uint80(expiry) << 8) | score);
    }

    function emptied(Seat seat) internal pure returns (Seat) {
        return Seat.wrap(Seat.unwrap(seat) & STAMP_BITS);
    }

    function stamped(Seat seat, uint16 newStamp) internal pure returns (Seat) {
        uint80 bits = newStamp;
        bits = ((bits & 0xff00) << 64) | ((bits & 0xf0) << 40) | ((bits & 0xf) << 4);
        return Seat.wrap((Seat.unwrap(seat) & ~STAMP_BITS) | bits);
    }

    function stamp(Seat seat) internal pure returns (uint16) {
        uint80 bits = Seat.unwrap(seat) & STAMP_BITS;
        return uint16((bits >> 64) | (bits >> 40) | (bits >> 4));
    }

    function validatorSerial(Seat seat) internal pure returns (uint32) {
        return uint24(Seat.unwrap(seat) >> 48);
    }

    function expiresAt(Seat seat) internal pure returns (uint40) {
        return uint40((Seat.unwrap(seat) & ~STAMP_BITS) >> 8);
    }

    function points(Seat seat) internal pure returns (uint8) {
        return uint8(Seat.unwrap(seat) & ~STAMP_BITS);
    }
}
