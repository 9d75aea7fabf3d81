// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev The standing attestation of one expiring type, packed so that an agent's three fit one slot:
/// validator serial (32 bits), expiry (40 bits), points (8 bits). Zero is an empty seat.
type Seat is uint80;

using Seats for Seat global;

library Seats {
    Seat internal constant EMPTY = Seat.wrap(0);

    function pack(uint32 validator, uint40 expiry, uint8 score) internal pure returns (Seat) {
        return Seat.wrap((uint80(validator) << 48) | (uint80(expiry) << 8) | score);
    }

    function validatorSerial(Seat seat) internal pure returns (uint32) {
        return uint32(Seat.unwrap(seat) >> 48);
    }

    function expiresAt(Seat seat) internal pure returns (uint40) {
        return uint40(Seat.unwrap(seat) >> 8);
    }

    function points(Seat seat) internal pure returns (uint8) {
        return uint8(Seat.unwrap(seat));
    }
}
