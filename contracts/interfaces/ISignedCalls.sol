// SPDX-License-Identifier: MIT
pragma solidity ^0.8.4;

/// @title What the `BySig` functions share
/// @notice A signed call lets another account pay the gas. The EIP-712 domain is "AgentTrustRegistry", version "1".
interface ISignedCalls {
    /// @notice One account's consent to one call.
    /// @param signer A wallet, or a contract that implements ERC-1271.
    /// @param nonce From `nonces(signer)`, or from `nonces(signer, key)` for calls that may land in any order. It also
    /// dates the signature, which is void once a DID in it is reclaimed or struck off, or its attester gives a later
    /// word. An attester tells which of its signatures is the later by dated keys: 0xda7ed000, then its time in
    /// microseconds (64 bits), then 96 random bits.
    /// @param deadline The last Unix second at which the signature works.
    struct Authorization {
        address signer;
        uint256 nonce;
        uint256 deadline;
        bytes signature;
    }

    error SignatureExpired(uint256 deadline);
    error InvalidSignature(address signer);

    /// @notice Uses up the caller's next nonce under `key`, which voids a signature that was handed out with it.
    /// Key 0 also voids all attestations and revocations that the caller has signed under dated keys.
    function cancelNonce(uint192 key) external;
}
