// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title What the `BySig` functions share
/// @notice A signed call lets another account pay the gas. The EIP-712 domain is "AgentTrustRegistry", version "1".
interface ISignedCalls {
    /// @notice One account's consent to one call.
    /// @param signer A wallet, or a contract that implements ERC-1271.
    /// @param nonce From `nonces(signer)`, or from `nonces(signer, key)` for calls that may land in any order. It also
    /// dates the signature, which is void once a DID in it is reclaimed or struck off, or its attester withdraws.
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
    function cancelNonce(uint192 key) external;
}
