// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {Did} from "./Did.sol";
import {Epochs} from "./Epochs.sol";
import {Store, Validator} from "./Store.sol";

/// @title The curator's list of validators
/// @dev Linked. The registry checks the curator's role before it calls here.
library Validators {
    uint256 private constant MAX_NAME_LENGTH = 128;

    function add(
        string calldata validatorDid,
        string calldata name,
        IAgentAttestations.ValidatorType validatorType,
        address account,
        bool isHook
    ) external {
        Did.check(validatorDid);
        if (bytes(name).length == 0 || bytes(name).length > MAX_NAME_LENGTH) {
            revert IAgentAttestations.InvalidValidatorName(bytes(name).length, MAX_NAME_LENGTH);
        }
        if (account == address(0) || account == address(this) || (isHook && account.code.length == 0)) {
            revert IAgentAttestations.InvalidValidatorAccount(account);
        }
        Store.Layout storage store = Store.root();
        bytes32 validatorId = keccak256(bytes(validatorDid));
        if (store.validators[validatorId].serial != 0) revert IAgentAttestations.ValidatorAlreadyListed(validatorDid);

        // A seat has room for 24 bits of a serial.
        store.validatorCount = uint24(store.validatorCount) + 1;
        store.validators[validatorId] = Validator({
            account: account,
            serial: store.validatorCount,
            validatorType: validatorType,
            isHook: isHook
        });
        store.listings[account].push(validatorId);
        emit IAgentAttestations.ValidatorAdded(validatorId, account, validatorType, isHook, validatorDid, name);
    }

    function remove(string calldata validatorDid) external {
        Store.Layout storage store = Store.root();
        bytes32 validatorId = keccak256(bytes(validatorDid));
        store.removedAt[listed(validatorDid).serial] = uint40(block.timestamp);
        ++store.removals;
        delete store.validators[validatorId];
        Epochs.voidDid(validatorId);
        emit IAgentAttestations.ValidatorRemoved(validatorId);
    }

    function listed(string calldata validatorDid) internal view returns (Validator memory validator) {
        validator = Store.root().validators[keccak256(bytes(validatorDid))];
        if (validator.serial == 0) revert IAgentAttestations.UnknownValidator(validatorDid);
    }

    function attestationType(Validator memory validator) internal pure returns (IAgentAttestations.AttestationType) {
        if (validator.validatorType == IAgentAttestations.ValidatorType.RatingProvider) {
            return IAgentAttestations.AttestationType.UserRating;
        }
        // The first three members of the two enums correspond.
        return IAgentAttestations.AttestationType(uint8(validator.validatorType));
    }
}
