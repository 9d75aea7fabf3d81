// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EIP712Upgradeable} from "@openzeppelin/contracts-upgradeable/utils/cryptography/EIP712Upgradeable.sol";
import {NoncesKeyedUpgradeable} from "@openzeppelin/contracts-upgradeable/utils/NoncesKeyedUpgradeable.sol";
import {ISignedCalls} from "./interfaces/ISignedCalls.sol";
import {Epochs} from "./libraries/Epochs.sol";
import {Signatures} from "./libraries/Signatures.sol";
import {Store} from "./libraries/Store.sol";

/// @title Who signed the running `…BySig` call, and their nonces
abstract contract SignedCalls is ISignedCalls, EIP712Upgradeable, NoncesKeyedUpgradeable {
    /// @inheritdoc ISignedCalls
    function cancelNonce(uint192 key) external {
        _useNonce(msg.sender, key);
        if (key == 0) Store.root().cancelEpochs[msg.sender] = Epochs.begin();
    }

    /// @notice The nonce for the owner's next signature.
    function nonces(address owner) public view override returns (uint256) {
        return Epochs.withEpoch(super.nonces(owner), Epochs.next(owner, 0));
    }

    /// @notice The nonce for the owner's next signature under `key`.
    function nonces(address owner, uint192 key) public view override returns (uint256) {
        return Epochs.withEpoch(super.nonces(owner, key), Epochs.next(owner, key));
    }

    /// @param authorization The running call's own argument.
    function _signer(Authorization calldata authorization) internal returns (address) {
        return _spend(authorization, _verify());
    }

    /// @param authorizations The running call's own argument.
    function _signers(Authorization[] calldata authorizations) internal returns (address[] memory signers) {
        signers = new address[](authorizations.length);
        uint256 earliestEpoch = signers.length == 0 ? 0 : _verify();
        for (uint256 i; i < signers.length; ++i) signers[i] = _spend(authorizations[i], earliestEpoch);
    }

    function _spend(Authorization calldata authorization, uint256 earliestEpoch) private returns (address signer) {
        signer = authorization.signer;
        uint256 nonce = authorization.nonce;
        uint256 next = _useNonce(signer, Epochs.keyOf(nonce));
        (uint32 epoch, uint32 current) = (Epochs.epochOf(nonce), Epochs.current());
        if (nonce != Epochs.withEpoch(next, epoch) || epoch < earliestEpoch || epoch > current)
            revert InvalidAccountNonce(signer, Epochs.withEpoch(next, current));
    }

    function _verify() private view returns (uint256 earliestEpoch) {
        return Signatures.verify(msg.data, _domainSeparatorV4());
    }
}
