// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations as Api} from "../../../contracts/interfaces/IAgentAttestations.sol";
import {IAgentNames as Names} from "../../../contracts/interfaces/IAgentNames.sol";
import {IAgentReports as Reports} from "../../../contracts/interfaces/IAgentReports.sol";
import {IAgentTrustRegistry as Registry} from "../../../contracts/interfaces/IAgentTrustRegistry.sol";
import {ISignedCalls} from "../../../contracts/interfaces/ISignedCalls.sol";
import {Attesters} from "./Attesters.sol";
import {VM} from "./ICheats.sol";

/// @title Every other call that writes, mostly by an actor who may make it
abstract contract Deeds is Attesters {
    string private constant HOOK = "did:web:hook.example";

    /// @notice The hook that `requestValidation` runs. Its rating of 5 is worth nothing.
    function validateAgent(string calldata, bytes calldata) external pure returns (bool, uint8) {
        return (true, 5);
    }

    /// @dev The agent starts as a Principal at 100, with an audit that it does not need for that score.
    function _populate() internal {
        _send(
            ADMIN,
            abi.encodeCall(Api.addValidator, (HOOK, "Hook", Api.ValidatorType.RatingProvider, address(this), true))
        );
        for (uint256 i; i < VALIDATORS; ++i) _list(i);
        for (uint256 i = VALIDATORS; i < ATTESTERS; ++i) _establish(_attesterDid(i), _actorOf(i));
        for (uint256 i; i < 2; ++i) _establish(_walletDid(i), FRIEND);
        _establish(AGENT, OWNER);
        _say(0, Word(true, 15, uint64(VM.getBlockTimestamp() + 400 days)), false);
        assert(_send(OWNER, abi.encodeCall(Registry.promoteAgent, (AGENT, Registry.AutonomyLevel.Principal))));
    }

    function _merit(uint256 dice) internal {
        uint32 count = uint32(dice / 5) % 2000;
        Reports.ActionBatch[] memory batch = new Reports.ActionBatch[](1);
        batch[0] = Reports.ActionBatch(AGENT, count % 2 == 0 ? count + 1 : 0, count % 2 == 0 ? 0 : count);
        bytes[5] memory calls = [
            abi.encodeCall(Reports.recordActions, (batch)),
            abi.encodeCall(Registry.recordAction, (AGENT, count % 2 == 0)),
            abi.encodeCall(Reports.recordVerification, (AGENT, true)),
            abi.encodeCall(Registry.updateTrustScore, (AGENT, int8(uint8(count % 40)), "")),
            abi.encodeCall(Registry.updateTrustScore, (AGENT, 100, ""))
        ];
        _send(ADMIN, calls[dice % calls.length]);
    }

    /// @return points What the penalty is to cost at least, or zero if the registry refused it.
    function _penalty(uint256 dice) internal returns (uint8 points) {
        bytes[6] memory calls = [
            abi.encodeCall(Reports.reportScopeViolation, (AGENT, "")),
            abi.encodeCall(Reports.reportComplaint, (AGENT, "")),
            abi.encodeCall(Reports.recordVerification, (AGENT, false)),
            abi.encodeCall(Registry.updateTrustScore, (AGENT, -7, "")),
            abi.encodeCall(Registry.setAgentState, (AGENT, Registry.AgentState.Suspended)),
            abi.encodeCall(Reports.reportDelegation, (AGENT, false))
        ];
        // A delegation costs its points only once, whoever else revokes it.
        if (_send(ADMIN, calls[dice % calls.length])) return [15, 5, 5, 7, 20, 0][dice % calls.length];
    }

    function _controllersDeed(uint256 dice) internal {
        uint256 controller = _controller();
        Registry.AutonomyLevel level = Registry.AutonomyLevel((dice / 8) % 4);
        bytes memory promotion = abi.encode(
            keccak256("Promote(string agentDid,uint8 level,uint256 nonce,uint256 deadline)"),
            keccak256(bytes(AGENT)),
            level
        );
        bytes[8] memory calls;
        calls[0] = abi.encodeCall(Registry.promoteAgent, (AGENT, level));
        calls[1] = abi.encodeCall(Registry.promoteAgentBySig, (AGENT, level, _sign(controller, promotion, 0)));
        calls[2] = abi.encodeCall(Names.setCapabilities, (AGENT, new string[](0)));
        calls[3] = abi.encodeCall(Api.setValidatorConsent, (AGENT, _attesterDid(dice % 3), true));
        calls[4] = abi.encodeCall(Api.requestValidation, (AGENT, HOOK, ""));
        calls[5] = abi.encodeCall(Registry.setOwnAgentState, (AGENT, Registry.AgentState.Active));
        calls[6] = abi.encodeCall(Reports.restoreDelegation, (AGENT));
        calls[7] = abi.encodeCall(ISignedCalls.cancelNonce, (0));
        _send(controller, calls[dice % calls.length]);
    }

    function _handOver(uint256 actor) internal returns (bool) {
        _send(_controller(), abi.encodeCall(Names.proposeController, (AGENT, VM.addr(actor))));
        return _send(actor, abi.encodeCall(Names.acceptController, (AGENT, _operatorOf(actor))));
    }

    function _upkeep(uint256 dice) internal {
        string memory attester = _attesterDid((dice / 8) % ATTESTERS);
        bytes[8] memory calls;
        calls[0] = abi.encodeCall(Api.pruneAttestation, (AGENT, attester));
        calls[1] = abi.encodeCall(Api.pruneDuplicateReview, (AGENT, attester, _attesterDid(VALIDATORS)));
        calls[2] = abi.encodeCall(Registry.refresh, (AGENT));
        calls[3] = abi.encodeCall(Registry.startVersion, ());
        calls[4] = abi.encodeCall(Registry.shareBar, (_walletDid(dice / 8)));
        calls[5] = abi.encodeCall(Registry.setAgentState, (AGENT, Registry.AgentState.Active));
        calls[6] = abi.encodeCall(Reports.reportDelegation, (AGENT, true));
        calls[7] = abi.encodeCall(Registry.unpause, ());
        _send(ADMIN, calls[dice % calls.length]);
    }

    /// @dev These end much of what the other calls need, so each is undone at once, or mostly left out.
    function _rareDeed(uint256 dice) internal {
        (uint256 kind, uint256 validator) = (dice % 16, (dice / 16) % VALIDATORS);
        address holder = VM.addr(_controller());
        if (kind < 4 && _send(ADMIN, abi.encodeCall(Api.removeValidator, (_attesterDid(validator))))) _list(validator);
        if (kind == 4) _send(ADMIN, abi.encodeCall(Registry.pause, ()));
        if (kind > 4) _send(ADMIN, abi.encodeCall(Registry.unpause, ()));
        if (kind == 5) _send(ADMIN, abi.encodeCall(Names.setAgentProven, (AGENT, holder, validator == 0)));
        if (kind == 6) _send(ADMIN, abi.encodeCall(Names.setOperatorProven, (_operatorOf(OWNER), holder, true)));
        if (kind == 7) _send(ADMIN, abi.encodeCall(Names.reclaimOperatorDid, (_operatorOf(OWNER), VM.addr(OWNER))));
        if (kind == 8) _send(ADMIN, abi.encodeWithSignature("upgradeToAndCall(address,bytes)", implementation, ""));
        if (kind == 9 && validator == 0) _send(ADMIN, abi.encodeCall(Registry.decommissionAgent, (AGENT)));
        if (kind == 10 && _send(ADMIN, abi.encodeCall(Names.reclaimAgentDid, (AGENT, address(0)))))
            _establish(AGENT, OWNER);
    }

    function _walletsDeed(uint256 dice) internal {
        string memory did = _walletDid(dice / 6);
        if (dice % 6 == 0)
            _send(FRIEND, abi.encodeCall(Registry.registerAgent, (did, _operatorOf(FRIEND), new string[](0))));
        if (dice % 6 == 1) _send(ADMIN, abi.encodeCall(Registry.setAgentState, (did, Registry.AgentState.Suspended)));
        if (dice % 6 == 2) _send(FRIEND, abi.encodeCall(Reports.revokeDelegation, (did)));
        if (dice % 6 < 3) return;
        _send(FRIEND, abi.encodeCall(Reports.restoreDelegation, (did)));
        _send(FRIEND, abi.encodeCall(Registry.setAgentState, (did, Registry.AgentState.Active)));
        _send(ADMIN, abi.encodeCall(Registry.setAgentState, (did, Registry.AgentState.Active)));
    }

    /// @dev Among the actors and one address that is nobody's.
    function _adminsDeed(uint256 dice) internal {
        (uint256 actor, uint256 other) = (1 + ((dice / 4) % 2), 1 + ((dice / 8) % 3));
        address account = other == 3 ? address(0xbad) : VM.addr(other);
        bytes[4] memory calls = [
            abi.encodeWithSignature("grantRole(bytes32,address)", 0, account),
            abi.encodeWithSignature("revokeRole(bytes32,address)", 0, account),
            abi.encodeWithSignature("renounceRole(bytes32,address)", 0, VM.addr(actor)),
            abi.encodeWithSignature("acceptAdminRole()")
        ];
        _send(actor, calls[dice % calls.length]);
    }

    function _list(uint256 validator) private {
        Api.ValidatorType kind = Api.ValidatorType(validator < 3 ? validator : 3);
        _send(
            ADMIN,
            abi.encodeCall(Api.addValidator, (_attesterDid(validator), "A", kind, VM.addr(_actorOf(validator)), false))
        );
    }

    function _establish(string memory did, uint256 actor) private {
        Names.Registration memory registration = Names.Registration(
            did,
            _operatorOf(actor),
            new string[](0),
            VM.addr(actor),
            true
        );
        assert(
            _send(actor, abi.encodeCall(Names.registerAgentBySig, (registration, new ISignedCalls.Authorization[](0))))
        );
        Reports.ActionBatch[] memory batch = new Reports.ActionBatch[](1);
        batch[0] = Reports.ActionBatch(did, 5000, 0);
        _send(ADMIN, abi.encodeCall(Reports.recordActions, (batch)));
        _send(ADMIN, abi.encodeCall(Registry.updateTrustScore, (did, 60, "")));
    }
}
