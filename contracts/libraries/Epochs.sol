// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Epoch, Store} from "./Store.sol";

/// @title Voiding signatures that were made before something changed
/// @dev A signature has no date, but its signer reads the nonce from the registry. So a nonce is a key (192 bits), an
/// epoch (32) and a count (32), and each change that voids signatures begins an epoch.
library Epochs {
    /// @dev Stands for the nonce of a call that was sent and not signed.
    uint256 internal constant UNSIGNED = type(uint256).max;
    uint256 private constant EPOCH_SHIFT = 32;
    uint256 private constant KEY_SHIFT = 64;

    /// @dev Voids every signature so far that names the DID.
    function voidDid(bytes32 didHash) internal {
        Store.Layout storage store = Store.root();
        store.didEpochs[didHash] = store.curatorEpoch = ++store.epochCount;
    }

    /// @dev Voids what `signer` has signed so far about this attestation.
    /// @param nonce Of the signature that causes this. Those behind it under its key were meant to follow it, and stay.
    function voidAttestation(bytes32 agentId, bytes32 validatorId, address signer, uint256 nonce) internal {
        Store.Layout storage store = Store.root();
        uint32 epoch = ++store.epochCount;
        bytes32 attestation = keccak256(abi.encode(agentId, validatorId, signer));
        if (nonce == UNSIGNED) {
            store.signerEpochs[signer] = store.attestationEpochs[attestation] = Epoch(epoch, 0, epoch);
        } else {
            uint192 key = keyOf(nonce);
            store.signerEpochs[signer] = Epoch(epoch, key, current(signer, key));
            store.attestationEpochs[attestation] = Epoch(epoch, key, epochOf(nonce));
        }
    }

    function ofDid(bytes32 didHash) internal view returns (uint256) {
        return Store.root().didEpochs[didHash];
    }

    function ofAttestation(
        bytes32 agentId,
        bytes32 validatorId,
        address signer,
        uint256 nonce
    ) internal view returns (uint256) {
        return
            _under(Store.root().attestationEpochs[keccak256(abi.encode(agentId, validatorId, signer))], keyOf(nonce));
    }

    /// @dev The last epoch that can bear on this signer. Other attesters' acts leave its nonces alone.
    function current(address signer, uint192 key) internal view returns (uint32) {
        Store.Layout storage store = Store.root();
        (uint32 own, uint32 curators) = (_under(store.signerEpochs[signer], key), store.curatorEpoch);
        return own > curators ? own : curators;
    }

    function keyOf(uint256 nonce) internal pure returns (uint192) {
        return uint192(nonce >> KEY_SHIFT);
    }

    function epochOf(uint256 nonce) internal pure returns (uint32) {
        return uint32(nonce >> EPOCH_SHIFT);
    }

    function withEpoch(uint256 nonce, uint32 epoch) internal pure returns (uint256) {
        return nonce | (uint256(epoch) << EPOCH_SHIFT);
    }

    function _under(Epoch storage last, uint192 key) private view returns (uint32) {
        return key == last.key ? last.epochUnderKey : last.epoch;
    }
}
