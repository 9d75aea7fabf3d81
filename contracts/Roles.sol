// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccessControlUpgradeable} from "@openzeppelin/contracts-upgradeable/access/AccessControlUpgradeable.sol";
import {IAgentTrustRegistry} from "./interfaces/IAgentTrustRegistry.sol";
import {Store} from "./libraries/Store.sol";

/// @title The registry's roles, of which the admin's always has a holder that can act
/// @dev A grant may have gone to a mistyped address. So an admin is counted only once it has accepted, which it also does
/// by granting or revoking any role.
abstract contract Roles is AccessControlUpgradeable {
    bytes32 public constant CURATOR_ROLE = keccak256("CURATOR_ROLE");
    bytes32 public constant GUARDIAN_ROLE = keccak256("GUARDIAN_ROLE");
    bytes32 public constant REPORTER_ROLE = keccak256("REPORTER_ROLE");

    /// @notice Shows that the caller can act as an admin, so that another may leave.
    function acceptAdminRole() external onlyRole(DEFAULT_ADMIN_ROLE) {
        _recount(msg.sender);
    }

    function _grantWorkingRoles(address account) internal {
        _grantRole(CURATOR_ROLE, account);
        _grantRole(GUARDIAN_ROLE, account);
        _grantRole(REPORTER_ROLE, account);
    }

    function _grantRole(bytes32 role, address account) internal override returns (bool granted) {
        granted = super._grantRole(role, account);
        _recount(msg.sender);
    }

    function _revokeRole(bytes32 role, address account) internal override returns (bool revoked) {
        revoked = super._revokeRole(role, account);
        _recount(msg.sender);
        if (!revoked || role != DEFAULT_ADMIN_ROLE) return revoked;
        _recount(account);
        if (Store.root().acceptedAdminCount == 0) revert IAgentTrustRegistry.LastAdmin(account);
    }

    /// @param account The caller, or one that has just lost the role.
    function _recount(address account) private {
        Store.Layout storage store = Store.root();
        bool counts = hasRole(DEFAULT_ADMIN_ROLE, account);
        if (counts == store.acceptedAdmins[account]) return;
        store.acceptedAdmins[account] = counts;
        store.acceptedAdminCount = counts ? store.acceptedAdminCount + 1 : store.acceptedAdminCount - 1;
        if (counts) emit IAgentTrustRegistry.AdminAccepted(account);
    }
}
