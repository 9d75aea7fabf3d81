// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {NoncesUpgradeable} from "@openzeppelin/contracts-upgradeable/utils/NoncesUpgradeable.sol";
import {Epoch, Store} from "./Store.sol";

/// @title Voiding signatures that were made before something changed
/// @dev A signature has no date, but its signer reads the nonce from the registry. So a nonce is a key (192 bits), an
/// epoch (32) and a count (32), and each change that voids signatures begins an epoch.
///
/// A slot for the epoch of each attestation that is sent would add a fifth to its gas. So the attestation's own slot
/// holds a stamp, which is that epoch cut down to 16 bits, or zero for none.
library Epochs {
    /// @dev Stands for the nonce of a call that was sent and not signed.
    uint256 internal constant UNSIGNED = type(uint256).max;
    uint256 private constant EPOCH_SHIFT = 32;
    uint256 private constant KEY_SHIFT = 64;
    uint256 private constant STAMPS = type(uint16).max;
    /// @dev A key that starts with these 32 bits goes on with its signer's time, so a higher one was signed later.
    uint256 private constant DATED = 0xda7ed000;

    function begin() internal returns (uint32) {
        ++Store.firstSlot().epochsSinceVersion2;
        return current();
    }

    function current() internal view returns (uint32) {
        return Store.root().epochCount + Store.firstSlot().epochsSinceVersion2;
    }

    /// @dev The epoch for a signer's next nonce. Until one begins it is version 2's, so that the upgrade changes no nonce.
    function next(address signer, uint192 key) internal view returns (uint32) {
        if (Store.firstSlot().epochsSinceVersion2 != 0) return current();
        Epoch storage last = Store.root().signerEpochs[signer];
        (uint32 own, uint32 curators) = (key == last.key ? last.epochUnderKey : last.epoch, Store.root().curatorEpoch);
        return own > curators ? own : curators;
    }

    /// @dev Voids every signature so far that names the DID.
    function voidDid(bytes32 didHash) internal {
        Store.root().didEpochs[didHash] = begin();
    }

    /// @dev Takes an attester's word on one attestation, and voids what it has signed about that before. Reverts if the
    /// word is a signature that a later word has voided.
    /// @param stamp Of the attestation's slot.
    /// @param lowers Whether the word takes points or time back.
    /// @return The stamp that the slot is to have.
    function takeWord(
        bytes32 agentId,
        bytes32 validatorId,
        address signer,
        uint256 nonce,
        uint16 stamp,
        bool lowers
    ) internal returns (uint16) {
        if (nonce == UNSIGNED) return uint16((++Store.firstSlot().epochsSinceVersion2 % STAMPS) + 1);
        Store.Layout storage store = Store.root();
        bytes32 attestation = keccak256(abi.encode(agentId, validatorId, signer));
        (uint192 key, uint32 epoch) = (keyOf(nonce), epochOf(nonce));
        if (
            _isStampedSince(stamp, epoch) ||
            (isDated(key) && epoch < store.cancelEpochs[signer]) ||
            !_follows(store.attestationEpochs[attestation], key, epoch, lowers)
        ) revert NoncesUpgradeable.InvalidAccountNonce(signer, withEpoch(nonce, current()));
        // Other keys say nothing of the order of signing, and may land in any order unless one takes something back.
        if (lowers || isDated(key)) store.attestationEpochs[attestation] = Epoch(begin(), key, epoch);
        return stamp;
    }

    function ofDid(bytes32 didHash) internal view returns (uint256) {
        return Store.root().didEpochs[didHash];
    }

    function isDated(uint192 key) internal pure returns (bool) {
        return key >> 160 == DATED;
    }

    function keyOf(uint256 nonce) internal pure returns (uint192) {
        return uint192(nonce >> KEY_SHIFT);
    }

    function epochOf(uint256 nonce) internal pure returns (uint32) {
        return uint32(nonce >> EPOCH_SHIFT);
    }

    function withEpoch(uint256 nonce, uint32 epoch) internal pure returns (uint256) {
        return (nonce & ~(uint256(type(uint32).max) << EPOCH_SHIFT)) | (uint256(epoch) << EPOCH_SHIFT);
    }

    /// @dev Whether any epoch after this one has that stamp. It can void a good signature, but never spares a bad one.
    function _isStampedSince(uint16 stamp, uint32 epoch) private view returns (bool) {
        uint256 epochsAgo = (Store.firstSlot().epochsSinceVersion2 + STAMPS + 1 - stamp) % STAMPS;
        return stamp != 0 && epochsAgo < current() - epoch;
    }

    /// @dev Whether a signature came after the last signed word. Of unknown order, it may only take something back.
    function _follows(Epoch memory last, uint192 key, uint32 epoch, bool lowers) private pure returns (bool) {
        if (epoch >= last.epoch) return true;
        if (epoch < last.epochUnderKey) return false;
        return key == last.key || (isDated(last.key) && (isDated(key) ? key > last.key : lowers));
    }
}
